using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Device;

/// <summary>Keys a maintenance port's carrier, and works out when the line is free for a burst.</summary>
internal sealed class LineAccess(MaintenancePort port)
{
    // In characters: how long a slave may take to answer, and how long a burst leaves the line to a master.
    private const int SlaveTimeout = 28;
    private const int LinkGrantTime = 8;

    // In characters: how often the carrier is looked for, and the pause in which a whole request could go unseen.
    private const int CarrierInterval = 3;
    private const int BlindTime = 8;

    // When another device last had the line, and when its carrier was last looked for; never while we send.
    private long _takenAt;
    private long _watchedAt;

    // When our own carrier ends or ended. Without a clock it counts from _writtenAt, until a poll tells a later time.
    private long _quietAt;
    private long _writtenAt = Time.Never;

    public bool IsSending => _watchedAt == Time.Never;

    /// <summary>Notes that bytes have come. Carrier detect, where there is one, has told of them long before.</summary>
    public void OnBytes(long now) => _takenAt = port.CarrierDetect == null ? now : _takenAt;

    public void Send(IUart line, ByteWriter frame, long now)
    {
        if (!IsSending)
        {
            port.RequestToSend?.Invoke(true);
        }

        // The work since the request was read, a flash write above all, may have taken longer than the frame will.
        TimeReader? clock = port.Clock;
        now = clock != null ? clock() : now;
        _writtenAt = clock != null ? Time.Never : now;

        // One character more than the frame, so that its last stop bit is not cut off.
        _quietAt = (IsSending && _quietAt > now ? _quietAt : now) + ((frame.Length + 1) * port.CharacterTime);
        _watchedAt = Time.Never;
        line.Write(frame.Buffer, 0, frame.Length);

        // The bytes may have started as late as this. A write that took longer still was waiting for room in the UART.
        _quietAt += clock != null ? Time.Earlier(clock() - now, 2 * port.CharacterTime) : 0;
    }

    /// <summary>Ends the carrier once the frame has left. Returns when to call again.</summary>
    public long PollCarrier(long now)
    {
        if (now > _writtenAt)
        {
            _quietAt += now - _writtenAt;
            _writtenAt = Time.Never;
        }

        if (IsSending && now >= _quietAt)
        {
            _quietAt = _watchedAt = now;
            port.RequestToSend?.Invoke(false);
        }

        return !IsSending ? Time.Never : _writtenAt == now ? now + 1 : _quietAt;
    }

    /// <summary>
    /// Returns when to ask again, or a time that has come if a burst may start. A burst also passes the token, so one
    /// follows every pause (SPEC-151 6.9.2). A frame that has begun, or a request to another slave, has time to end.
    /// </summary>
    public long WatchForPause(long now, bool isInFrame)
    {
        long character = port.CharacterTime, lookAt = Time.Never, doubt = isInFrame ? port.GapTimeout : 0;
        if (port.CarrierDetect is { } hasCarrier)
        {
            // A modem may still show our own carrier just after it has ended.
            bool taken = now - _watchedAt > BlindTime * character || (now > _quietAt + character && hasCarrier());
            _takenAt = taken ? now : _takenAt;
            _watchedAt = now;
            doubt = CarrierInterval * character;
            lookAt = now + doubt;
        }

        return Time.Earlier(lookAt, _takenAt > _quietAt
            ? _takenAt + doubt + (SlaveTimeout * character)
            : _quietAt + (LinkGrantTime * character));
    }
}
