using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Security;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Engine;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Simulation.Replay;

/// <summary>
/// One radio that plays all of a captured mote's neighbors. It keeps the recorded schedule, wraps the recorded packets
/// in frames of the current slot, and makes its own advertisements, keep-alives and ACKs.
/// </summary>
internal sealed class StandInNetwork : IRadioListener
{
    // In slots. A prime, so that advertisements visit every channel of any map.
    private const int AdvertiseInterval = 17;
    private const int KeepAliveInterval = 3000;

    private readonly RecordedJoin _join;
    private readonly Playback _playback;
    private readonly Advertisement _offer;
    private readonly MoteLinks _links;
    private readonly Dissector _dissector;
    private readonly SeededRandom _random;
    private readonly Alarm _slotAlarm;
    private readonly long _firstAsn;
    private readonly LinkSecurity _security = new(PlatformAes.Instance);
    private readonly Dictionary<int, long> _lastContact = [];
    private readonly byte[] _frame = new byte[Dlpdu.MaxLength];

    private Address _mote;
    private int _channel;
    private Dlpdu? _sent;
    private RecordedPacket? _carried;

    /// <summary>Starts with slot <paramref name="firstAsn"/> at time zero.</summary>
    public StandInNetwork(Air air, RecordedJoin join, byte[] joinKey, Playback playback, long firstAsn)
    {
        (_join, _playback, _offer, _mote) = (join, playback, join.Advertisement!, join.Mote);
        _links = new MoteLinks(_offer, join.Proxy);
        _dissector = new Dissector(joinKey);
        _random = air.Random.Fork();
        _firstAsn = firstAsn;
        Asn = firstAsn - 1;
        Radio = new SimulatedRadio(air, new Crystal(air.Queue), this);
        _slotAlarm = air.Queue.NewAlarm(BeginSlot);
        _slotAlarm.Set(0);
    }

    public SimulatedRadio Radio { get; }

    public long Asn { get; private set; }

    private long SlotStart => (Asn - _firstAsn) * Time.Slot;

    public void OnTransmitted(bool channelBusy, long now)
    {
        if (_sent is { IsBroadcast: true })
        {
            Deliver();
        }
        else if (_sent is { Type: not FrameType.Ack })
        {
            Radio.Listen(now + SlotTiming.RxAckDelay, now + SlotTiming.RxAckDelay + SlotTiming.AckWait, _channel);
        }
    }

    public void OnReceived(byte[] frame, int length, bool crcOk, long start, int rsl, long now)
    {
        Dissection heard =
            _dissector.Dissect(new CapturedFrame(0, start, frame[..length]) { CrcOk = crcOk, Asn = Asn });
        if (heard is not { Authentic: true, Header: { IsBroadcast: false } header }
            || header.NetworkId != _join.NetworkId || !_security.IsAuthentic(header, frame, Asn))
        {
            return;
        }

        _lastContact[(int)header.Destination] = Asn;
        if (heard.Ack is { Code: HartCode.Success })
        {
            Deliver();
        }
        else if (_sent == null && header.Type != FrameType.Ack)
        {
            Acknowledge(heard, header, adjustment: (int)(SlotStart + SlotTiming.TxOffset - start), now);
            if (heard.Packet is { Transport: not null } packet)
            {
                _playback.OnPacket(packet);
            }
        }
    }

    public void OnSilence(long now)
    {
    }

    private void BeginSlot()
    {
        Asn++;
        _slotAlarm.Set(SlotStart + Time.Slot);
        _security.BeginSlot(Asn);
        (_sent, _carried) = (null, null);
        Radio.Off();

        List<MoteLink> links = _links.In(Asn);
        List<MoteLink> fromMote = links.FindAll(link => link.Options.HasFlag(LinkOptions.Transmit));
        if (_playback.Due(Asn) is { } packet && links.Find(link => CanCarry(link, packet)) is { } toMote)
        {
            SendPacket(packet, toMote);
        }
        else if (fromMote.Count > 0)
        {
            // Links that coincide may lead to different neighbors, and each must get its turn.
            Tune(fromMote[_random.Below(fromMote.Count)].Offset);
            long from = SlotStart + SlotTiming.RxOffset;
            Radio.Listen(from, from + SlotTiming.RxWait, _channel);
        }
        else if (links.Find(IsDueForKeepAlive) is { } quiet)
        {
            Send(FrameType.KeepAlive, quiet.Neighbor, _mote, Priority.Command, [], quiet.Offset);
        }
        else if (!_playback.JoinRequested && Asn % AdvertiseInterval == 0)
        {
            var payload = new ByteWriter(Dlpdu.MaxPayload);
            _offer.Asn = Asn;
            _offer.Emit(payload);
            Send(FrameType.Advertise, _join.Proxy, Address.Broadcast, Priority.Command, payload.ToArray(), 0);
        }
    }

    private static bool IsDownlink(MoteLink link) => link.Options.HasFlag(LinkOptions.Receive)
        && (link.Type == LinkType.Broadcast
            || (link.Type != LinkType.Discovery && link.Neighbor != Nickname.Broadcast));

    // A packet comes from the neighbor that brought it in the capture, if that one has a link to the mote.
    private bool CanCarry(MoteLink link, RecordedPacket packet)
    {
        bool IsAsRecorded(MoteLink other) => IsDownlink(other) && (packet.Packet.Destination == Address.Broadcast
            ? other.Type == LinkType.Broadcast
            : other.Neighbor == Nickname.Broadcast || other.Neighbor == packet.LastHop);

        return IsAsRecorded(link) || (IsDownlink(link)
            && !_links.Active.Any(other => IsAsRecorded(other) && (!other.Advertised || _mote.IsLong)));
    }

    // The mote's children were not silent in the capture, so they must not look failed here.
    private bool IsDueForKeepAlive(MoteLink link) => IsDownlink(link) && link.Type == LinkType.Normal
        && Asn - _lastContact.GetValueOrDefault(link.Neighbor) > KeepAliveInterval;

    private void SendPacket(RecordedPacket recorded, MoteLink link)
    {
        Packet packet = recorded.Packet;
        int neighbor = link.Neighbor != Nickname.Broadcast ? link.Neighbor : recorded.LastHop ?? _join.Proxy;
        _carried = recorded;
        Send(FrameType.Data, neighbor, packet.Destination, recorded.Priority, packet.Bytes, link.Offset);
    }

    private void Send(FrameType type, int from, Address to, Priority priority, byte[] payload, int channelOffset)
    {
        Dlpdu header = Header(type, from, to, priority);
        header.UsesNetworkKey = _security.HasNetworkKey && !LinkSecurity.IsPublic(header);
        Tune(channelOffset);
        Transmit(header, payload, SlotStart + SlotTiming.TxOffset);
    }

    private void Acknowledge(Dissection heard, Dlpdu frame, int adjustment, long frameEnd)
    {
        Dlpdu header = Header(FrameType.Ack, (int)frame.Destination, heard.Source, frame.Priority);
        header.UsesNetworkKey = frame.UsesNetworkKey;
        byte[] payload = [HartCode.Success, (byte)(adjustment >> 8), (byte)adjustment];
        Transmit(header, payload, frameEnd + SlotTiming.TxAckDelay);
    }

    private Dlpdu Header(FrameType type, int from, Address to, Priority priority) => new()
    {
        Type = type,
        Sequence = (int)(Asn & 0xFF),
        NetworkId = _join.NetworkId,
        Source = from,
        Destination = to.Value,
        LongDestination = to.IsLong,
        Priority = priority,
    };

    private void Tune(int channelOffset) => _channel = Hopping.Channel(_offer.ChannelMap, Asn, channelOffset);

    private void Transmit(Dlpdu header, byte[] payload, long at)
    {
        _sent = header;
        header.PayloadLength = payload.Length;
        header.Emit(_frame, payload, 0);
        Radio.Transmit(at, _channel, Propagation.MaxPower, ccaMode: 0, _frame, _security.Sign(header, _frame, Asn));
    }

    // From here on the network expects of the mote what the packet told it.
    private void Deliver()
    {
        if (_carried is not { Packet: var packet })
        {
            return;
        }

        _playback.OnDelivered(_carried, Asn);
        if (packet.Source != Address.Manager || packet.IsResponse)
        {
            return;
        }

        _dissector.KeysOf(_join.NetworkId).Learn(packet);
        _mote = packet.AssignedNickname ?? _mote;
        foreach (HartCommand command in packet.Commands)
        {
            _links.Apply(command);
            if (command is { Number: CommandNumber.WriteNetworkKey, Data.Length: >= Ccm.KeyLength })
            {
                _security.SetNetworkKey(command.Data, 0, command.ExecutionAsn(Ccm.KeyLength));
            }
        }
    }
}
