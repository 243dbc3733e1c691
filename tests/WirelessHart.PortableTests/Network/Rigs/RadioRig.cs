using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network.Rigs;

/// <summary>A node between a test that plays its radio module and its application, on simulated time.</summary>
internal class RadioRig : INodeListener, IBackbone, IRandom
{
    public const string Address = "001B1EF982000001";

    // Outcomes of a Sent record.
    public const int Acknowledged = 0;
    public const int NoAck = 4;
    public const int InSharedCell = 0x80;

    public readonly FakeModule Module = new();
    public readonly CuttableFlash Flash;
    public readonly WirelessNode Node;

    public long Now = Time.Second;
    public long FirstAsn = 0x1000;

    /// <summary>A neighbour that acknowledges no keep-alive, or <see cref="Nickname.Broadcast"/> for all.</summary>
    public int Silent;

    /// <summary>Without one, every draw is the highest there can be.</summary>
    public IRandom? Random { get; set; }

    // What the application and the backbone were told.
    public MoteEvents Events;
    public string Data = "";
    public string Services = "";
    public long Suspension;

    private long _due;

    public RadioRig(CuttableFlash? flash = null, bool accessPoint = false)
    {
        Flash = flash ?? new CuttableFlash();
        var ports = new NodePorts(Module, Flash, new ManagedAes(), new ManagedCrc32(), this);
        Node = new WirelessNode(Bytes.Read(Hex.Parse(Address), 0, 8), ports, this, accessPoint ? this : null);
        Settle();
    }

    public long Asn => FirstAsn + (Now / Time.Slot);

    public int UpstreamGraph => 0x0100;

    /// <summary>The five bytes of the ASN so many seconds from now.</summary>
    public string AsnIn(int seconds) => Field(Asn + (100 * seconds), 5);

    public void Set(Setting setting, string value) => Node.Store.Apply(setting, Hex.Parse(value), 0);

    public void Wait(int seconds) => WaitUntil(Now + (seconds * Time.Second));

    public void WaitUntil(long end)
    {
        for (Settle(); Now < end; Settle())
        {
            Now = Time.Earlier(_due, end);
        }
    }

    /// <summary>Lets the node and the module finish what they have to say to each other now.</summary>
    public void Settle()
    {
        for (int turn = 0; ; turn++)
        {
            _due = Node.Poll(Now);
            Assert.IsTrue(_due > Now && turn < 1000, "The node does not come to rest.");
            if (Module.TakeReply() is { } reply)
            {
                Node.OnRadioBytes(reply, 0, reply.Length, Now);
            }
            else if (Module.OwesStatus)
            {
                Module.OwesStatus = false;
                Tell(0x85, "01" + Field(Asn, 5) + Field(Now % Time.Slot, 2) + Zeros(28));
            }
            else if (!AcknowledgeKeepAlive())
            {
                return;
            }
        }
    }

    public void Feed(byte[] bytes)
    {
        Node.OnRadioBytes(bytes, 0, bytes.Length, Now);
        Settle();
    }

    public void Record(int type, string body)
    {
        Tell(type, body);
        Settle();
    }

    /// <summary>A frame from a neighbour, by default unicast data at command priority under the network key.</summary>
    public void Receive(int neighbor, string payload, bool broadcast = false, int specifier = 0x3F) =>
        Record(0x81, Field(Asn, 5) + "C4" + Field(specifier, 1) + (broadcast ? "02" : "00") + Field(neighbor, 2)
            + payload);

    /// <summary>Says how an attempt to send a frame went, by default to the first of its peers.</summary>
    public void Report(ArmedFrame frame, int outcome, int peer = Nickname.None)
    {
        TellSent(frame, outcome, peer == Nickname.None ? frame.Target : peer);
        Settle();
    }

    /// <summary>Sends the oldest data frame, which there must be.</summary>
    public ArmedFrame Take()
    {
        Settle();
        ArmedFrame? frame = Module.Find(ArmedFrame.Data);
        Assert.IsNotNull(frame, "The node has nothing to send.");
        Report(frame, Acknowledged);
        return frame;
    }

    public void AssertQuiet()
    {
        Settle();
        Assert.IsNull(Module.Find(ArmedFrame.Data), "The node has something to send.");
    }

    /// <summary>Carries out aggregated commands that come over a wire, and returns the responses.</summary>
    public string Execute(Origin origin, string commands)
    {
        byte[] request = Hex.Parse(commands);
        var response = new ByteWriter(120);
        Node.Commands.Execute(origin, request, 0, request.Length, response, response.Room);
        Settle();
        return Text(response.ToArray());
    }

    /// <summary>Checks the response code and data with which the port's command is answered.</summary>
    public void ExpectAtPort(int command, string request, string response) => Match(
        Command(command, response),
        Execute(Node.State.IsJoined ? Origin.PortJoined : Origin.PortUnjoined, Command(command, request)));

    int IRandom.Below(int limit) => Random != null ? Random.Below(limit) : limit - 1;

    void INodeListener.OnEvents(MoteEvents events) => Events |= events;

    void INodeListener.OnData(int source, int transport, byte[] buffer, int offset, int count) =>
        Data = Field(source, 2) + Field(transport, 1) + Hex.Format(buffer, offset, count);

    void INodeListener.OnTimetable(ServiceEvent change, Timetable timetable, int code) =>
        Services = Field((int)change, 1) + Field(timetable.Id, 1) + Field(code, 1);

    void INodeListener.OnSuspended(long duration) => Suspension = duration;

    void INodeListener.OnAdvertisement(int networkId, int source, int rsl, Advertisement advertisement) =>
        Data = Field(networkId, 2) + Field(source, 2);

    void IBackbone.Deliver(byte[] packet, int length) => Data = Hex.Format(packet, 0, length);

    void IBackbone.Report(byte[] commands, int offset, int count) => Data = Hex.Format(commands, offset, count);

    private void Tell(int type, string body)
    {
        byte[] record = Hex.Parse(Field(type, 1) + Field(Hex.Parse(body).Length, 1) + body);
        byte[] message = Module.Records(record);
        Module.DataFrames += type == 0x81 && record.Length > 8 && (record[8] & 7) == ArmedFrame.Data ? 1 : 0;
        Node.OnRadioBytes(message, 0, message.Length, Now);
    }

    private void TellSent(ArmedFrame frame, int outcome, int peer)
    {
        if ((outcome & ~InSharedCell) < 3)
        {
            Module.Armed.Remove(frame);
        }

        Tell(0x84, Field(frame.Tag, 2) + Field(Asn, 5) + Field(outcome, 1) + "00 C4" + Field(peer, 2));
    }

    private bool AcknowledgeKeepAlive()
    {
        foreach (ArmedFrame frame in Module.Armed)
        {
            if (frame.Type == ArmedFrame.KeepAlive && frame.Target != Nickname.Broadcast && frame.Target != Silent
                && Silent != Nickname.Broadcast)
            {
                TellSent(frame, Acknowledged, frame.Target);
                return true;
            }
        }

        return false;
    }
}
