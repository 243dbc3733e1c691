using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Simulation.Engine;

/// <summary>What happens inside one slot: a frame out and its ACK in, or a frame in and its ACK out.</summary>
internal sealed class SlotExchange(
    MeteredRadio radio, ModuleLink link, SlotClock clock, CellSchedule schedule, LinkSecurity security) : IRadioListener
{
    // An ACK can only report an error that fell inside the receive window.
    private const int MaxCorrection = SlotTiming.RxWait;
    private const int HeardEntries = 16;

    private readonly Dlpdu _incoming = new();
    private readonly Dlpdu _outgoing = new();
    private readonly byte[] _frame = new byte[Dlpdu.MaxLength];
    private readonly byte[] _ack = new byte[Dlpdu.AckPayloadLength];
    private readonly int[] _timeSources = new int[RadioLink.MaxTimeSources];
    private readonly byte[] _admission = new byte[8];
    private readonly (long Source, long QuietUntil)[] _heard = new (long, long)[HeardEntries];
    private int _timeSourceCount;
    private byte _admitted;

    private Step _step;
    private long _asn;
    private int _channel;
    private Cell _cell;
    private int _tag;
    private bool _searching;
    private long _frameEnd;

    private enum Step
    {
        Sending,
        AwaitingAck,
        Listening,
        Acknowledging,
        Searching,
    }

    public EngineSettings Settings { get; set; } = EngineSettings.Initial;

    public void Clear()
    {
        Settings = EngineSettings.Initial;
        _timeSourceCount = _admitted = 0;
        _admission.AsSpan(0, 4).Clear();
        _admission.AsSpan(4).Fill(HartCode.NoBuffer);
        Array.Clear(_heard);
    }

    public void SetTimeSources(byte[] body, int offset, int count)
    {
        _timeSourceCount = count;
        for (int index = 0; index < count; index++)
        {
            _timeSources[index] = Bytes.ReadUInt16(body, offset + (2 * index));
        }
    }

    public void SetAdmission(byte[] body, int offset) => Array.Copy(body, offset, _admission, 0, _admission.Length);

    /// <summary>Starts to send. Returns false if the frame turns out too long, and was dropped.</summary>
    public bool Send(long asn, in Cell cell, ArmedFrame armed)
    {
        Begin(Step.Sending, asn, cell, Hopping.Channel(Settings.ChannelMap, asn, cell.ChannelOffset));
        _tag = armed.Tag;
        bool toPeer = armed.IsForPeerOf(cell);
        Address(toPeer ? cell.Peer : armed.Destination, !toPeer && (armed.Flags & RadioLink.ArmLongDestination) != 0);
        _outgoing.Priority = (Priority)((armed.Specifier >> 4) & 3);
        _outgoing.Type = (FrameType)(armed.Specifier & 7);
        _outgoing.UsesNetworkKey = security.HasNetworkKey && !LinkSecurity.IsPublic(_outgoing);
        _outgoing.PayloadLength = armed.PayloadLength;
        if (_outgoing.PayloadOffset + armed.PayloadLength + Ccm.MicLength > Dlpdu.MaxLength)
        {
            Conclude(SendOutcome.TooLong, 0, 0);
            return false;
        }

        if ((armed.Flags & RadioLink.ArmStampAsn) != 0)
        {
            Bytes.Write(armed.Payload, 0, Advertisement.AsnLength, asn);
        }

        _outgoing.Emit(_frame, armed.Payload, 0);
        Transmit(clock.StartOf(asn) + SlotTiming.TxOffset, Settings.CcaMode);
        return true;
    }

    public void Listen(long asn, in Cell cell, int channel, bool searching)
    {
        Begin(Step.Listening, asn, cell, channel);
        _searching = searching;
        long from = clock.StartOf(asn) + SlotTiming.RxOffset;
        radio.Listen(from, from + SlotTiming.RxWait, channel);
    }

    /// <summary>Listens for advertisements with no slot clock.</summary>
    public void Search(long from, long until, int channel)
    {
        _step = Step.Searching;
        radio.Listen(from, until, channel);
    }

    public void OnTransmitted(bool channelBusy, long now)
    {
        if (_step != Step.Sending)
        {
            return;
        }

        if (channelBusy || _outgoing.IsBroadcast)
        {
            Conclude(channelBusy ? SendOutcome.ChannelBusy : SendOutcome.Broadcast, 0, 0);
            return;
        }

        _step = Step.AwaitingAck;
        radio.Listen(
            _frameEnd + SlotTiming.RxAckDelay, _frameEnd + SlotTiming.RxAckDelay + SlotTiming.AckWait, _channel);
    }

    public void OnReceived(byte[] frame, int length, bool crcOk, long start, int rsl, long now)
    {
        bool readable = crcOk && _incoming.Parse(frame, length);
        radio.CrcErrors += crcOk ? 0 : 1;
        radio.Malformed += crcOk && !readable ? 1 : 0;
        if (_step == Step.AwaitingAck)
        {
            OnAck(readable, frame, rsl);
        }
        else if (readable && _step == Step.Searching)
        {
            OnFrameWhileSearching(frame, start, rsl);
        }
        else if (readable && _incoming.Type != FrameType.Ack && IsOfThisSlot() && HasAcceptableKey()
            && Verify(frame, _asn))
        {
            OnFrame(frame, length, start, rsl);
        }
    }

    public void OnSilence(long now)
    {
        if (_step == Step.AwaitingAck)
        {
            Conclude(SendOutcome.NoAck, 0, 0);
        }
    }

    private void Begin(Step step, long asn, in Cell cell, int channel)
    {
        _step = step;
        _asn = asn;
        _cell = cell;
        _channel = channel;
    }

    private void Address(long destination, bool isLong)
    {
        _outgoing.Sequence = (int)(_asn & 0xFF);
        _outgoing.NetworkId = Settings.NetworkId;
        _outgoing.Destination = destination;
        _outgoing.LongDestination = isLong;
        _outgoing.LongSource = Settings.Nickname == Nickname.None;
        _outgoing.Source = _outgoing.LongSource ? Settings.LongAddress : Settings.Nickname;
    }

    private void Transmit(long at, int ccaMode)
    {
        int length = security.Sign(_outgoing, _frame, _asn);
        _frameEnd = at + SlotTiming.Duration(length + Dlpdu.CrcLength);
        radio.Transmit(at, _channel, Settings.Power, ccaMode, _frame, length);
    }

    private bool IsOfThisSlot() => _incoming.NetworkId == Settings.NetworkId && _incoming.Sequence == (_asn & 0xFF);

    private bool IsForThisDevice() => _incoming.LongDestination
        ? _incoming.Destination == Settings.LongAddress
        : _incoming.Destination == Settings.Nickname && Settings.Nickname != Nickname.None;

    // Anyone can sign with the well-known key, so it opens only what a join needs, and only on a join link.
    private bool HasAcceptableKey() => _incoming.UsesNetworkKey
        ? security.HasNetworkKey
        : _incoming.Type == FrameType.Advertise || _incoming.LongDestination
            || (_incoming.LongSource && _cell.Type == LinkType.Join && !_incoming.IsBroadcast);

    private bool Verify(byte[] frame, long asn)
    {
        bool authentic = security.IsAuthentic(_incoming, frame, asn);
        radio.MicErrors += authentic ? 0 : 1;
        return authentic;
    }

    private bool IsFromTimeSource() =>
        !_incoming.LongSource && _timeSources.AsSpan(0, _timeSourceCount).Contains((int)_incoming.Source);

    private void OnAck(bool readable, byte[] frame, int rsl)
    {
        // A device that has just been given a nickname answers from it, even a frame sent to its long address.
        bool answers = readable && _incoming.Type == FrameType.Ack && _incoming.PayloadLength >= Dlpdu.AckPayloadLength
            && IsOfThisSlot() && IsForThisDevice() && _incoming.UsesNetworkKey == _outgoing.UsesNetworkKey
            && (_outgoing.LongDestination || (!_incoming.LongSource && _incoming.Source == _outgoing.Destination));
        if (!answers || !Verify(frame, _asn))
        {
            Conclude(SendOutcome.NoAck, 0, 0);
            return;
        }

        int code = frame[_incoming.PayloadOffset];
        if (IsFromTimeSource())
        {
            int adjustment = (short)Bytes.ReadUInt16(frame, _incoming.PayloadOffset + 1);
            clock.Correct(_asn, Math.Clamp(adjustment, -MaxCorrection, MaxCorrection));
        }

        Conclude(code == HartCode.Success ? SendOutcome.Acknowledged : SendOutcome.Refused, code, rsl);
    }

    private void Conclude(SendOutcome outcome, int code, int rsl)
    {
        ArmedFrame? armed = schedule.Find(_tag);
        if (armed != null && (armed.Flags & RadioLink.ArmRepeat) != 0 && outcome != SendOutcome.TooLong)
        {
            schedule.Postpone(armed, outcome == SendOutcome.ChannelBusy ? 0 : _asn + armed.Interval);
            return;
        }

        bool shared = _cell.Has(LinkOptions.Shared);
        if (armed != null && outcome <= SendOutcome.TooLong)
        {
            schedule.Disarm(armed);
        }

        if (shared && outcome >= SendOutcome.NoAck)
        {
            schedule.BackOff(_cell.Peer, CellSchedule.HoldUntilTold);
        }

        link.BeginRecord(RecordType.Sent).UInt16(_tag).Integer(_asn, 5)
            .Byte((int)outcome | (shared ? RadioLink.SentOnSharedCell : 0))
            .Byte(code).Byte(rsl).UInt16(_outgoing.LongDestination ? Nickname.None : (int)_outgoing.Destination);
        link.EndRecord();
    }

    private void OnFrameWhileSearching(byte[] frame, long start, int rsl)
    {
        if (_incoming is { Type: FrameType.Advertise, UsesNetworkKey: false, PayloadLength: >= Advertisement.AsnLength }
            && (Settings.NetworkId == RadioLink.AnyNetwork || Settings.NetworkId == _incoming.NetworkId)
            && Verify(frame, Bytes.Read(frame, _incoming.PayloadOffset, Advertisement.AsnLength)))
        {
            ReportAdvertisement(frame, start, rsl);
        }
    }

    private void OnFrame(byte[] frame, int length, long start, int rsl)
    {
        int lateness = (int)(start - clock.StartOf(_asn) - SlotTiming.TxOffset);
        if (IsFromTimeSource())
        {
            clock.Correct(_asn, lateness);
        }

        bool unicast = IsForThisDevice();
        int code = HartCode.Success;
        if (_incoming.Type == FrameType.Advertise && _searching)
        {
            ReportAdvertisement(frame, start, rsl);
        }
        else if (unicast || (_incoming.IsBroadcast && _incoming.Type is FrameType.Data or FrameType.Disconnect))
        {
            code = Admit(frame, rsl);
        }
        else
        {
            ReportHeard(rsl);
        }

        if (unicast)
        {
            Acknowledge(code, -lateness, start + SlotTiming.Duration(length + Dlpdu.CrcLength));
        }
    }

    private int Admit(byte[] frame, int rsl)
    {
        if (!link.HasRoom)
        {
            return HartCode.NoBuffer;
        }

        if (_incoming.Type == FrameType.Data)
        {
            if ((sbyte)(_admission[(int)_incoming.Priority] - _admitted) <= 0)
            {
                return Math.Max(_admission[4 + (int)_incoming.Priority], (byte)HartCode.NoBuffer);
            }

            _admitted++;
        }

        link.BeginRecord(RecordType.Received).Integer(_asn, 5).Byte(rsl).Byte(frame[_incoming.PayloadOffset - 1])
            .Byte((_incoming.LongSource ? RadioLink.ReceivedLongSource : 0) | (_incoming.IsBroadcast
            ? RadioLink.ReceivedBroadcast : 0))
            .Integer(_incoming.Source, _incoming.LongSource ? 8 : 2)
            .Copy(frame, _incoming.PayloadOffset, _incoming.PayloadLength);
        link.EndRecord();
        return HartCode.Success;
    }

    private void Acknowledge(int code, int adjustment, long frameEnd)
    {
        _step = Step.Acknowledging;
        Address(_incoming.Source, _incoming.LongSource);
        _outgoing.Priority = _incoming.Priority;
        _outgoing.Type = FrameType.Ack;
        _outgoing.UsesNetworkKey = _incoming.UsesNetworkKey;
        _outgoing.PayloadLength = Dlpdu.AckPayloadLength;
        _ack[0] = (byte)code;
        Bytes.WriteUInt16(_ack, 1, adjustment);
        _outgoing.Emit(_frame, _ack, 0);
        Transmit(frameEnd + SlotTiming.TxAckDelay, 0);
    }

    private void ReportAdvertisement(byte[] frame, long start, int rsl)
    {
        if (link.HasRoom && !_incoming.LongSource)
        {
            link.BeginRecord(RecordType.Advertised).Int32((int)start).Byte(rsl).UInt16(_incoming.NetworkId)
                .UInt16((int)_incoming.Source).Copy(frame, _incoming.PayloadOffset, _incoming.PayloadLength);
            link.EndRecord();
        }
    }

    // Each neighbour is mentioned once in a while, so that its advertisements do not keep the host awake.
    private void ReportHeard(int rsl)
    {
        ref (long Source, long QuietUntil) entry = ref _heard[_incoming.Source & (HeardEntries - 1)];
        if (link.HasRoom && !_incoming.LongSource && (entry.Source != _incoming.Source || _asn >= entry.QuietUntil))
        {
            entry = (_incoming.Source, _asn + Settings.HeardInterval);
            link.BeginRecord(RecordType.Heard).Integer(_asn, 5).Byte(rsl).UInt16((int)_incoming.Source);
            link.EndRecord();
        }
    }
}
