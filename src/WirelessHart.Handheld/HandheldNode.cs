using System.Text;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Handheld;

/// <summary>The mote's own stack as a handheld, and the changes that a handheld makes to its tables itself.</summary>
internal sealed class HandheldNode : INodeListener, IStorage
{
    private const long HartOui = 0x001B1E;
    private const int HandheldProfile = 144;

    private readonly int _networkId;
    private readonly int _device;
    private readonly byte[] _identity;
    private readonly byte[] _tag = Encoding.Latin1.GetBytes("Handheld".PadRight(ApiLimits.LongTagLength, '\0'));
    private Advertisement? _offer;

    public HandheldNode(HandheldPorts ports, long uniqueId, long joinCounter, int device)
    {
        (_networkId, _device) = (ports.NetworkId, device);
        _identity = new ByteWriter(ApiLimits.IdentityLength).Byte(254).Integer(uniqueId >> 24, 2).Byte(5).Byte(7)
            .Byte(1).Byte(1).Byte((1 << 3) | CommonTable.WirelessSignalling).Byte(0x08).Integer(uniqueId, 3).Byte(5)
            .Int32(0).Int32(0).Byte(HandheldProfile).Buffer;
        Node = new WirelessNode(
            (HartOui << 40) | uniqueId, new NodePorts(ports.Radio, this, ports.Aes, new ManagedCrc32(), ports.Random),
            this, backbone: null);
        Node.Settings.Write(Setting.NetworkId, new ByteWriter(2).UInt16(ports.NetworkId).Buffer, 0);
        Node.Settings.Write(Setting.JoinKey, ports.JoinKey, 0);
        Node.Settings.Write(Setting.DeviceInfo, [.. _identity, .. _tag], 0);
        Node.Settings.Write(Setting.JoinDutyCycle, [byte.MaxValue], 0);
        Node.JoinCounter.Raise(joinCounter);
        Pipe = new DirectPipe(Node, device);
    }

    public WirelessNode Node { get; }

    public DirectPipe Pipe { get; }

    /// <summary>The signal level of each advertiser of the network that was heard, by nickname.</summary>
    public SortedDictionary<int, int> Heard { get; } = [];

    public bool HasHeardDevice => _offer != null;

    /// <summary>Carries out a wireless command here, with the authority of a port or of the manager.</summary>
    public Reply Execute(Origin origin, int number, ByteWriter data)
    {
        byte[] request = SubDevice.Aggregated(number, data.ToArray());
        ByteWriter response = new ByteWriter(Tpdu.MaxLength).UInt16(0);
        Node.Commands.Execute(origin, request, 0, request.Length, response, Tpdu.MaxLength);
        return SubDevice.ReadReply(number, response.ToArray());
    }

    /// <summary>
    /// Gives up every way into the network, for the links that the device advertises, and takes the time from it.
    /// </summary>
    public void TurnToDevice()
    {
        SuperframeTable superframes = Node.Schedule.Superframes;
        int kept = superframes.FindHandheld();
        foreach (byte id in superframes.Ids[..superframes.Count].Where((_, place) => place != kept))
        {
            Write(CommandNumber.DeleteSuperframe, data => data.Byte(id));
        }

        Node.Routes.Clear();
        Advertisement offer = _offer!;
        for (int link = 0; link < offer.LinkCount; link++)
        {
            int id = offer.SuperframeId(link);
            LinkOptions options =
                offer.JoinerTransmits(link) ? LinkOptions.Transmit | LinkOptions.Shared : LinkOptions.Receive;
            Pipe.Advertised = offer.JoinerTransmits(link) ? id : Pipe.Advertised;
            Write(CommandNumber.WriteSuperframe, data =>
                data.Byte(id).UInt16(offer.SuperframeSize(link)).Byte(SuperframeTable.Active).Byte(0));
            Write(CommandNumber.AddLink, data => data.Byte(id).UInt16(offer.Slot(link)).Byte(offer.ChannelOffset(link))
                .UInt16(_device).Byte((int)options).Byte((int)LinkType.Join));
        }

        Write(CommandNumber.WriteNeighborFlags, data => data.UInt16(_device).Byte(1));
    }

    /// <summary>Leaves the advertised link to others. It still listens to the device's, for a response.</summary>
    public void StopUsingAdvertisedLink()
    {
        Advertisement offer = _offer!;
        Pipe.Advertised = null;
        foreach (int link in Enumerable.Range(0, offer.LinkCount).Where(offer.JoinerTransmits))
        {
            Write(CommandNumber.DeleteLink, data =>
                data.Byte(offer.SuperframeId(link)).UInt16(offer.Slot(link)).UInt16(_device));
        }
    }

    void INodeListener.OnAdvertisement(int networkId, int source, int rsl, Advertisement advertisement)
    {
        if (networkId == _networkId)
        {
            Heard[source] = rsl;
        }

        if (networkId == _networkId && source == _device)
        {
            var payload = new ByteWriter(Dlpdu.MaxPayload);
            advertisement.Emit(payload);
            (_offer = new Advertisement()).Parse(payload.Buffer, 0, payload.Length);
        }
    }

    // A gateway may ask any member who it is.
    void INodeListener.OnData(int source, int transport, byte[] buffer, int offset, int count)
    {
        if ((transport & Tpdu.Response) != 0)
        {
            Pipe.OnData(source, transport, buffer[offset..(offset + count)]);
            return;
        }

        List<byte> answer = [0, 0];
        for (CommandReader request = new CommandReader().Start(buffer, offset + 2, count - 2); request.MoveNext();)
        {
            answer.AddRange(SubDevice.Aggregated(request.Number, request.Number switch
            {
                CommandNumber.ReadUniqueIdentifier => [HartCode.Success, .. _identity],
                CommandNumber.ReadLongTag => [HartCode.Success, .. _tag],
                _ => [HartCode.NotImplemented],
            }));
        }

        Node.Responder.Reply(source, transport, [.. answer], 0, answer.Count);
    }

    // The handheld follows the node's state when it is polled. It publishes nothing, and stores nothing.
    void INodeListener.OnEvents(MoteEvents events)
    {
    }

    void INodeListener.OnTimetable(ServiceEvent change, Timetable timetable, int code)
    {
    }

    void INodeListener.OnSuspended(long duration)
    {
    }

    byte[]? IStorage.Read(string name) => null;

    bool IStorage.Write(string name, byte[] content) => true;

    bool IStorage.Delete(string name) => true;

    private void Write(int number, Func<ByteWriter, ByteWriter> data) =>
        Execute(Origin.Manager, number, data(new ByteWriter(Tpdu.MaxLength)));
}
