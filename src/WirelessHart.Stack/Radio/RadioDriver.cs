using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.Radio;

/// <summary>
/// The host's end of the radio link (boards/nrf52840-radio/protocol.md): it opens the module and keeps it going.
/// </summary>
internal sealed class RadioDriver(
    Scheduler scheduler, NetworkClock clock, NodeCounters counters, IRandom random, RadioUpdates updates,
    ChannelSearch search, AccessPointClock? ownClock, IUart uart, ICrc32 crc, IRadioListener listener)
    : TimedPart(scheduler)
{
    private const long RetryInterval = 30 * Time.Millisecond;
    private const long OpenInterval = 100 * Time.Millisecond;
    private const long StatusInterval = 60 * Time.Second;

    // A module that has not answered for three seconds is opened again.
    private const int MostRetries = 100;

    // Advertisements are not secret, so one may restore a lost slot clock only if it is near the host's estimate.
    private const int BelievableSlots = 100;

    /// <summary>Null in a mote.</summary>
    public readonly AccessPointClock? OwnClock = ownClock;

    public readonly RadioStatus Status = new();
    public bool IsOpen;

    private readonly RadioLinkChannel _channel = new(uart, crc, RetryInterval);
    private readonly RadioLinkDecoder _decoder = new(crc);
    private int _token = random.Below(256);
    private int _channelMap;
    private long _openAt;
    private long _statusAt = Time.Never;

    /// <summary>Whether the module has lost the slot clock and is searching for it.</summary>
    public bool IsResynchronising { get; private set; }

    /// <summary>
    /// Makes the module forget everything, its slot clock too. It is then given the host's tables again.
    /// </summary>
    public void Reopen()
    {
        IsOpen = IsResynchronising = false;
        OwnClock?.Stop();
        _token = (_token + 1) & 0xFF;
        _openAt = Scheduler.Now;
    }

    /// <summary>
    /// Takes the slot clock from an advertisement that the module stamped. Should the module lose the clock, it will
    /// search these channels.
    /// </summary>
    public void Synchronise(long asn, int timestamp, int channelMap)
    {
        _channelMap = channelMap;
        clock.Set(asn, Scheduler.Now - Time.Slot);
        updates.Clock.Clear().Integer(asn, Advertisement.AsnLength).Int32(timestamp);
        updates.Mark(RadioChanges.Clock | RadioChanges.Status);
    }

    public void Resynchronise(long asn, int timestamp)
    {
        if (asn - clock.Asn is > -BelievableSlots and < BelievableSlots)
        {
            IsResynchronising = false;
            Synchronise(asn, timestamp, _channelMap);
            search.Stop();
        }
    }

    /// <summary>Starts an access point's slot clock.</summary>
    public void StartNetwork(long asn)
    {
        clock.Set(asn, Scheduler.Now);
        updates.Clock.Clear().Integer(asn, Advertisement.AsnLength);
        updates.Mark(RadioChanges.Clock | RadioChanges.Status);
    }

    public void Receive(byte[] bytes, int offset, int count)
    {
        if (_decoder.TakeWhole(bytes, offset, count))
        {
            OnMessage();
        }
        else
        {
            ReceivePieces(bytes, offset, count);
        }
    }

    public override void OnDue()
    {
        if (IsDue(_statusAt))
        {
            _statusAt = Time.Never;
            updates.Mark(RadioChanges.Status);
        }
    }

    /// <summary>Sends what is due, and returns when to call again.</summary>
    public long Flush(long now)
    {
        if (!IsOpen || (OwnClock != null && !KeepOwnClock(OwnClock)))
        {
            return Open(now);
        }

        RadioLinkChannel channel = _channel;
        if (updates.Pending != RadioChanges.None && channel.RetryAt == Time.Never)
        {
            listener.WriteUpdates(channel);
        }

        channel.Flush(now);
        if (channel.Retries < MostRetries)
        {
            return OwnClock == null ? channel.RetryAt : Time.Earlier(channel.RetryAt, OwnClock.StartAt);
        }

        OnModuleLost();
        return Open(now);
    }

    private bool KeepOwnClock(AccessPointClock own)
    {
        if (!own.StartIfDue(_channel))
        {
            Reopen();
        }

        return IsOpen;
    }

    private long Open(long now)
    {
        if (now >= _openAt)
        {
            _openAt = now + OpenInterval;
            _channel.BeginControl().Byte(RadioLink.Version).Byte(_token);
            _channel.SendControl(MessageKind.Open);
        }

        return _openAt;
    }

    private void ReceivePieces(byte[] bytes, int offset, int count)
    {
        while (count > 0)
        {
            int taken = _decoder.Feed(bytes, offset, count, Scheduler.Now);
            offset += taken;
            count -= taken;
            while (_decoder.Next())
            {
                OnMessage();
            }
        }
    }

    private void OnMessage()
    {
        RadioLinkDecoder decoder = _decoder;
        if (!IsOpen || decoder.Kind != MessageKind.Records)
        {
            OnControl(decoder.Kind, decoder.Buffer);
        }
        else if (_channel.Accept(decoder))
        {
            OnRecords(decoder.Buffer, RadioLink.HeaderLength + decoder.PayloadLength);
        }
    }

    private void OnControl(MessageKind kind, byte[] message)
    {
        if (IsOpen && kind == MessageKind.Closed)
        {
            OnModuleLost();
        }
        else if (!IsOpen && kind == MessageKind.Opened && _decoder.PayloadLength >= 2
            && message[RadioLink.HeaderLength] == RadioLink.Version && message[RadioLink.HeaderLength + 1] == _token)
        {
            OnOpened();
        }
    }

    // The two bytes before a record's body are its type and its length.
    private void OnRecords(byte[] message, int end)
    {
        for (int body = RadioLink.HeaderLength + RadioLink.RecordHeaderLength; body <= end && IsOpen;)
        {
            int length = message[body - 1];
            var type = (RecordType)message[body - 2];
            if (type == RecordType.Sent && length >= RadioLink.SentLength && body + length <= end)
            {
                listener.OnSent(message, body);
            }
            else if (body + length > end || !(type == RecordType.Received
                ? listener.OnReceived(message, body, length)
                : OnRareRecord(type, message, body, length)))
            {
                counters.Malformed++;
            }

            body += length + RadioLink.RecordHeaderLength;
        }
    }

    private void OnModuleLost()
    {
        counters.RadioResets++;
        Reopen();
    }

    private void OnOpened()
    {
        IsOpen = true;
        _channel.Reset();
        listener.OnOpened();
        updates.Mark(Status.Records == 0 ? RadioChanges.Status : RadioChanges.None);
        updates.Test.IsRunning = (updates.Pending & RadioChanges.Test) != 0;
        if (OwnClock != null && !OwnClock.PlanRestart())
        {
            StartNetwork(clock.Asn);
        }
        else if (OwnClock == null && clock.IsSet)
        {
            IsResynchronising = true;
            search.Start(_channelMap);
        }
    }

    private bool OnRareRecord(RecordType type, byte[] body, int offset, int length)
    {
        switch (type)
        {
            case RecordType.Heard when length >= 8:
                listener.OnHeard(body, offset);
                return true;
            case RecordType.Advertised when length >= RadioLink.AdvertisedFixedLength:
                return listener.OnAdvertised(body, offset, length);
            case RecordType.Status when length >= RadioLink.StatusLength:
                OnStatus(body, offset);
                return true;
            case RecordType.TestDone when length >= RadioTest.CountsLength:
                updates.Test.IsRunning = false;
                updates.Test.Count(body, offset);
                return true;
            default:
                return false;
        }
    }

    private void OnStatus(byte[] body, int offset)
    {
        Status.Add(body, offset, counters);
        updates.Test.Count(body, offset + RadioLink.StatusLength - RadioTest.CountsLength);
        if (body[offset] != 0 && clock.IsSet)
        {
            long asn = Bytes.Read(body, offset + 1, Advertisement.AsnLength);
            long start = Scheduler.Now - Bytes.ReadUInt16(body, offset + 6);
            clock.Set(asn, OwnClock == null ? start : OwnClock.Measure(asn, start, _decoder.PayloadLength));
            _statusAt = WakeAt(Scheduler.Now + (OwnClock == null ? StatusInterval : AccessPointClock.StatusInterval));
        }
    }
}
