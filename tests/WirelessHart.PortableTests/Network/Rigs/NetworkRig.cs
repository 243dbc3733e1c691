using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network.Rigs;

/// <summary>
/// Plays the network around mote 0005. Its parent and time source is 0001, with a link each way in superframe 0 and an
/// edge on graph 0100. Routes 0 and 1 lead to the manager and the gateway.
/// </summary>
internal sealed class NetworkRig(CuttableFlash? flash = null) : RadioRig(flash)
{
    public const string JoinKey = "4A4A4A4A4A4A4A4A4A4A4A4A4A4A4A4A";
    public const string NetworkKey = "4E4E4E4E4E4E4E4E4E4E4E4E4E4E4E4E";
    public const string OtherKey = "000102030405060708090A0B0C0D0E0F";
    public const int Parent = 1;

    public readonly Peer JoinSession = new(0xF980, JoinKey);
    public readonly Peer Manager = new(0xF980, "4D4D4D4D4D4D4D4D4D4D4D4D4D4D4D4D");
    public readonly Peer Broadcaster = new(0xF980, "42424242424242424242424242424242");
    public readonly Peer Gateway = new(0xF981, "47474747474747474747474747474747");
    public readonly Peer Handheld = new(0x0009, "48484848484848484848484848484848");

    /// <summary>The TPDUs that the node sent the manager unasked while a test waited for a response.</summary>
    public string Published = "";

    public static NetworkRig Operational() => new NetworkRig().Search().Request().Admit().Quarantine().Release();

    public NetworkRig Search()
    {
        ExpectAtPort(768, JoinKey, "00" + JoinKey);
        Assert.IsTrue(Node.Membership.StartJoining());
        Settle();
        return this;
    }

    /// <summary>Network 1229 on all channels, with a join link each way in superframe 7.</summary>
    public void Advertise(int source, string rsl = "C4", int priority = 1, string map = "FF7F") => Record(
        0x82,
        "00000000" + rsl + "04CD" + Field(source, 2) + Field(Asn, 5) + Field(0x10 + priority, 1) + "0F" + map
        + "0100 01 07 0064 02 0003 41 0004 02");

    /// <summary>Lets the node hear its parent, and takes its join request.</summary>
    public NetworkRig Request()
    {
        Advertise(Parent);
        Published = JoinSession.Open(Await().Payload);
        return this;
    }

    /// <summary>The manager's answer to the last join request, through the parent as proxy.</summary>
    public string JoinResponse() => Text(JoinSession.Seal(
        "84 20" + Field(Asn, 2) + "0101" + Address + "F980 0001 01",
        4,
        JoinSession.Heard,
        "01" + Field(JoinSession.Heard, 4) + Address,
        "80 0000" + Command(963, Manager.Session()) + Command(961, NetworkKey) + Command(962, "0005")));

    public NetworkRig Admit()
    {
        Receive(Parent, JoinResponse(), specifier: 0x37);
        Published = Manager.Open(Take().Payload);
        return this;
    }

    public NetworkRig Quarantine()
    {
        Write(965, "00 0064 01 00");
        Write(967, "00 000A 00 0001 01 00");
        Write(967, "00 0014 00 0001 02 00");
        Write(969, "0100 0001");
        Write(971, "0001 01");
        Write(974, "00 F980 0100");
        return this;
    }

    public NetworkRig Release()
    {
        Write(963, Broadcaster.Session(1));
        Write(963, Gateway.Session());
        Write(974, "01 F981 0100");
        Assert.AreEqual((int)MoteState.Operational, (int)Node.State.Current);
        Events = MoteEvents.None;
        Published = "";
        return this;
    }

    public NetworkRig Compliant()
    {
        Set(Setting.HartCompliantMode, "01");
        return this;
    }

    /// <summary>Gives the node a transmit link in superframe 0 to a neighbour, in the slot of its nickname.</summary>
    public void Link(int neighbor) => Write(967, "00" + Field(neighbor, 2) + "00" + Field(neighbor, 2) + "01 00");

    /// <summary>Waits for the node's next data frame, and sends it.</summary>
    public ArmedFrame Await()
    {
        for (int waited = 0; waited < 1000 && Module.Find(ArmedFrame.Data) == null; waited++)
        {
            Wait(1);
        }

        return Take();
    }

    /// <summary>The network header of a packet made now, without routing fields.</summary>
    public string Header(Peer source, string destination = "0005", string graph = "0101") =>
        "00 20" + Field(Asn, 2) + graph + destination + Field(source.Nickname, 2);

    public void Send(Peer peer, string tpdu) => Receive(Parent, Text(peer.Seal(Header(peer), tpdu)));

    public void Broadcast(string tpdu) => Receive(Parent, Text(Broadcaster.Seal(Header(Broadcaster, "FFFF"), tpdu)));

    /// <summary>Answers a request as the application.</summary>
    public SendResult Reply(int peer, int transport, string payload)
    {
        byte[] bytes = Hex.Parse(payload);
        return Node.Responder.Reply(peer, transport, bytes, 0, bytes.Length);
    }

    /// <summary>Checks the TPDU of the node's next packet, which must be for this peer.</summary>
    public void ExpectPacket(Peer peer, string tpdu) => Match(tpdu, peer.Open(Take().Payload));

    /// <summary>Sends aggregated requests, acknowledged, and returns the responses.</summary>
    public string Ask(Peer peer, string commands)
    {
        Send(peer, peer.NextRequest() + "0000" + commands);
        while (true)
        {
            byte[] packet = Take().Payload;
            string tpdu = (Bytes.ReadUInt16(packet, 6) == peer.Nickname ? peer : Manager).Open(packet);
            if (tpdu.Substring(0, 2) == Field(0xC0 | (peer.Sequence & 0x1F), 1))
            {
                return tpdu.Substring(6);
            }

            Published += tpdu;
        }
    }

    /// <summary>Checks the response code and data with which the manager's command is answered.</summary>
    public void Expect(int command, string request, string response) => Expect(Manager, command, request, response);

    public void Expect(Peer peer, int command, string request, string response) =>
        Match(Command(command, response), Ask(peer, Command(command, request)));

    /// <summary>A command of the manager's that must succeed.</summary>
    public void Write(int command, string request) =>
        Match(Field(command, 2) + "?? 00", Ask(Manager, Command(command, request)).Substring(0, 8));
}
