using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>The host's end of the radio link (docs/radio-link.md): it opens the module and keeps it going.</summary>
internal sealed class RadioDriver(WirelessNode node)
{
    private const long RetryInterval = 30 * Time.Millisecond;
    private const long OpenInterval = 100 * Time.Millisecond;
    private const long StatusInterval = 60 * Time.Second;

    // A module that has not answered for three seconds is opened again.
    private const int MostRetries = 100;

    // Advertisements are not secret, so one may restore a lost slot clock only if it is near the host's estimate.
    private const int BelievableSlots = 100;

    /// <summary>Null in a mote.</summary>
    public readonly AccessPointClock? OwnClock = node.Backbone == null ? null : new AccessPointClock(node);

    public readonly RadioStatus Status = new();
    public bool IsOpen;
    public readonly RadioTest Test = new();

    private readonly RadioLinkChannel _channel = new(node.Ports.Radio, node.Ports.Crc, RetryInterval);
    private readonly RadioLinkDecoder _decoder = new(node.Ports.Crc);
    private int _token = node.Ports.Random.Below(256);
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
        _openAt = node.Now;
    }

    /// <summary>Takes the slot clock from an advertisement that the module stamped.</summary>
    public void Synchronise(long asn, int timestamp)
    {
        node.Clock.Set(asn, node.Now - Time.Slot);
        node.Mirror.Clock.Clear().Integer(asn, Advertisement.AsnLength).Int32(timestamp);
        node.Mirror.Mark(RadioChanges.Clock | RadioChanges.Status);
    }

    public void Resynchronise(long asn, int timestamp)
    {
        if (asn - node.Asn is > -BelievableSlots and < BelievableSlots)
        {
            IsResynchronising = false;
            Synchronise(asn, timestamp);
            node.Search.Stop();
        }
    }

    /// <summary>Starts an access point's slot clock.</summary>
    public void StartNetwork(long asn)
    {
        node.Clock.Set(asn, node.Now);
        node.Mirror.Clock.Clear().Integer(asn, Advertisement.AsnLength);
        node.Mirror.Mark(RadioChanges.Clock | RadioChanges.Status);
    }

    public void Receive(byte[] bytes, int offset, int count)
    {
        while (count > 0)
        {
            int taken = _decoder.Feed(bytes, offset, count, node.Now);
            offset += taken;
            count -= taken;
            while (_decoder.Next())
            {
                OnMessage();
            }
        }
    }

    public void RunTimers()
    {
        if (node.IsDue(_statusAt))
        {
            _statusAt = Time.Never;
            node.Mirror.Mark(RadioChanges.Status);
        }
    }

    /// <summary>Sends what is due, and returns when to call again.</summary>
    public long Flush()
    {
        if (IsOpen && OwnClock != null && !OwnClock.StartIfDue(_channel))
        {
            Reopen();
        }

        if (IsOpen)
        {
            if (node.Mirror.Pending != RadioChanges.None && _channel.RetryAt == Time.Never)
            {
                node.Mirror.Fill(_channel);
            }

            _channel.Flush(node.Now);
            if (_channel.Retries < MostRetries)
            {
                return OwnClock == null ? _channel.RetryAt : Time.Earlier(_channel.RetryAt, OwnClock.StartAt);
            }

            OnModuleLost();
        }

        if (node.Now >= _openAt)
        {
            _openAt = node.Now + OpenInterval;
            _channel.BeginControl().Byte(RadioLink.Version).Byte(_token);
            _channel.SendControl(MessageKind.Open);
        }

        return _openAt;
    }

    private void OnMessage()
    {
        byte[] message = _decoder.Buffer;
        int at = RadioLink.HeaderLength, end = at + _decoder.PayloadLength;
        MessageKind kind = _decoder.Kind;
        if (!IsOpen)
        {
            if (kind == MessageKind.Opened && end >= at + 2 && message[at] == RadioLink.Version
                && message[at + 1] == _token)
            {
                OnOpened();
            }
        }
        else if (kind == MessageKind.Closed)
        {
            OnModuleLost();
        }
        else if (kind == MessageKind.Records && _channel.Accept(_decoder))
        {
            while (IsOpen && at + RadioLink.RecordHeaderLength <= end)
            {
                int body = at + RadioLink.RecordHeaderLength, length = message[at + 1];
                if (body + length > end || !OnRecord((RecordType)message[at], message, body, length))
                {
                    node.Counters.Malformed++;
                }

                at = body + length;
            }
        }
    }

    private void OnModuleLost()
    {
        node.Counters.RadioResets++;
        Reopen();
    }

    private void OnOpened()
    {
        IsOpen = true;
        _channel.Reset();
        node.Mirror.MarkAll();
        node.Mirror.Mark(Status.Records == 0 ? RadioChanges.Status : RadioChanges.None);
        Test.IsRunning = (node.Mirror.Pending & RadioChanges.Test) != 0;
        if (OwnClock != null)
        {
            OwnClock.OnOpened();
        }
        else if (node.Clock.IsSet)
        {
            IsResynchronising = true;
            node.Search.Start(node.Link.ChannelMap);
        }
    }

    private bool OnRecord(RecordType type, byte[] body, int offset, int length)
    {
        switch (type)
        {
            case RecordType.Received:
                return node.DataLink.OnReceived(body, offset, length);
            case RecordType.Sent when length >= RadioLink.SentLength:
                node.DataLink.OnSent(body, offset);
                return true;
            case RecordType.Heard when length >= 8:
                node.DataLink.Hear(Bytes.ReadUInt16(body, offset + 6), body[offset + 5]);
                return true;
            case RecordType.Advertised when length >= RadioLink.AdvertisedFixedLength:
                return node.Join.OnAdvertised(body, offset, length);
            case RecordType.Status when length >= RadioLink.StatusLength:
                OnStatus(body, offset);
                return true;
            case RecordType.TestDone when length >= RadioTest.CountsLength:
                Test.IsRunning = false;
                Test.Count(body, offset);
                return true;
            default:
                return false;
        }
    }

    private void OnStatus(byte[] body, int offset)
    {
        Status.Add(body, offset, node.Counters);
        Test.Count(body, offset + RadioLink.StatusLength - RadioTest.CountsLength);
        if (body[offset] != 0 && node.Clock.IsSet)
        {
            long asn = Bytes.Read(body, offset + 1, Advertisement.AsnLength);
            long start = node.Now - Bytes.ReadUInt16(body, offset + 6);
            node.Clock.Set(asn, OwnClock == null ? start : OwnClock.Measure(asn, start, _decoder.PayloadLength));
            _statusAt = node.WakeAt(node.Now + (OwnClock == null ? StatusInterval : AccessPointClock.StatusInterval));
        }
    }
}
