using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Simulation.Engine;

/// <summary>
/// The module's end of the radio link. Its outbox holds what happened until the host has acknowledged it.
/// </summary>
internal sealed class ModuleLink(IUart uart, ICrc32 crc, Action<long> opened, ModuleLink.RecordHandler handle)
{
    private const int OutboxCapacity = 4096;

    // No record is longer, with its header.
    private const int LongestRecord = 136;

    private const long RetryInterval = 40 * Time.Millisecond;
    private const long ClosedInterval = 100 * Time.Millisecond;

    private readonly RadioLinkDecoder _decoder = new(crc);
    private readonly RadioLinkChannel _channel = new(uart, crc, RetryInterval);
    private readonly ByteWriter _outbox = new(OutboxCapacity);
    private bool _open;
    private long _announceAt;
    private int _recordStart;

    // Most polls follow a listen in which nothing came. Until this time they need not even look at the buffers.
    private long _due;

    /// <summary>Acts on one record. Returns false if it is malformed or unknown.</summary>
    public delegate bool RecordHandler(RecordType type, byte[] body, int offset, int length, long now);

    /// <summary>Whether a record may be added, leaving room for one that cannot wait.</summary>
    public bool HasRoom => _due == Time.Never || _outbox.Room >= 2 * LongestRecord;

    /// <summary>Whether a record that cannot wait may be added: the outcome of an attempt that has begun.</summary>
    public bool HasReserve => _outbox.Room >= LongestRecord;

    /// <summary>Returns the number of damaged messages and bad records since the last call.</summary>
    public int TakeErrors()
    {
        int errors = _decoder.Errors;
        _decoder.Errors = 0;
        return errors;
    }

    public ByteWriter BeginRecord(RecordType type)
    {
        _due = 0;
        _recordStart = _outbox.Byte((int)type).Byte(0).Length;
        return _outbox;
    }

    public void EndRecord() => _outbox.Buffer[_recordStart - 1] = (byte)(_outbox.Length - _recordStart);

    public void Receive(byte[] bytes, int offset, int count, long now)
    {
        _due = 0;
        for (int end = offset + count; offset < end;)
        {
            offset += _decoder.Feed(bytes, offset, end - offset, now);
            while (_decoder.Next())
            {
                OnMessage(now);
            }
        }
    }

    public long Poll(long now) => now < _due ? _due : _due = Send(now);

    private long Send(long now)
    {
        if (!_open)
        {
            if (now >= _announceAt)
            {
                _channel.BeginControl().Byte(RadioLink.Version);
                _channel.SendControl(MessageKind.Closed);
                _announceAt = now + ClosedInterval;
            }

            return _announceAt;
        }

        if (_channel.IsFree && _outbox.Length > 0)
        {
            MoveRecordsToChannel();
        }

        _channel.Flush(now);
        return _channel.RetryAt;
    }

    private void OnMessage(long now)
    {
        byte[] message = _decoder.Buffer;
        int at = RadioLink.HeaderLength, end = at + _decoder.PayloadLength;
        if (_decoder.Kind == MessageKind.Open && _decoder.PayloadLength >= 2)
        {
            _open = message[at] == RadioLink.Version;
            _outbox.Clear();
            _channel.Reset();
            opened(now);
            _channel.BeginControl().Byte(RadioLink.Version).Byte(message[at + 1])
                .UInt16(RadioLink.MaxCells).Byte(RadioLink.MaxArmedFrames);
            _channel.SendControl(MessageKind.Opened);
        }
        else if (_decoder.Kind == MessageKind.Records && _open && _channel.Accept(_decoder))
        {
            while (at < end)
            {
                int body = at + RadioLink.RecordHeaderLength;
                int next = body <= end ? body + message[at + 1] : end + 1;
                if (next > end || !handle((RecordType)message[at], message, body, next - body, now))
                {
                    _decoder.Errors++;
                }

                at = next;
            }
        }
    }

    private void MoveRecordsToChannel()
    {
        byte[] records = _outbox.Buffer;
        int taken = 0;
        while (taken < _outbox.Length
            && taken + RadioLink.RecordHeaderLength + records[taken + 1] <= RadioLink.MaxPayload)
        {
            taken += RadioLink.RecordHeaderLength + records[taken + 1];
        }

        _channel.Outgoing.Copy(records, 0, taken);
        _outbox.Length -= taken;
        Array.Copy(records, taken, records, 0, _outbox.Length);
    }
}
