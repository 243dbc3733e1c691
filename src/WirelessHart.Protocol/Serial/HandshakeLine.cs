using System;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Serial;

/// <summary>
/// The serial API's UART with the handshake lines of the guide's modes 2 and 4 (section 3), for either end. Give it to
/// the mote or the client in place of the UART, and call <see cref="Poll"/> after polling them and when a pin changes.
/// </summary>
/// <remarks>
/// The sender asserts RTS, waits for CTS, sends one frame and negates RTS. The receiver asserts CTS for as long as RTS
/// is. So neither end has to listen while the lines rest.
/// </remarks>
/// <param name="uart">The line itself.</param>
/// <param name="bitsPerSecond">Its speed, which tells when a frame has left.</param>
/// <param name="sending">The pins for what this end sends; null for a host in mode 4.</param>
/// <param name="receiving">The pins for what this end receives; null for a mote in mode 4.</param>
public sealed class HandshakeLine(IUart uart, int bitsPerSecond, IHandshakePins? sending, IHandshakePins? receiving)
    : IUart
{
    private const int BitsPerByte = 10;

    // An ESP32's driver hands the end of a frame over after ten characters of silence.
    private const int TrailingBytes = 12;

    // A CTS that stays asserted this long after a frame is taken to be tied low.
    private const long LongestPause = 20 * Time.Millisecond;

    // CTS need not wake the sender, which looks at it ever more seldom.
    private const long ShortestWait = Time.Millisecond;
    private const long LongestWait = 250 * Time.Millisecond;

    private readonly long _byteTime = bitsPerSecond > 0
        ? (BitsPerByte * Time.Second / bitsPerSecond) + 1
        : throw new ArgumentOutOfRangeException(nameof(bitsPerSecond));

    // The protocol has one frame of each kind open at a time.
    private readonly ByteWriter _response = new(HdlcEncoder.WireLength);
    private readonly ByteWriter _request = new(HdlcEncoder.WireLength);

    private Step _step;
    private long _since;
    private long _frameTime;
    private bool _isReceiving;
    private long _listenUntil;

    private enum Step
    {
        Resting,
        Asking,
        Written,
        Draining,
        Pausing,
    }

    /// <summary>Whether a frame is crossing in either direction, so that the processor must not sleep.</summary>
    public bool IsBusy { get; private set; }

    /// <summary>Whether a frame is waiting to leave, or leaving.</summary>
    public bool HasOutput => _response.Length + _request.Length > 0 || _step is Step.Written or Step.Draining;

    /// <summary>Takes one whole frame. It replaces one of the same kind that the other end has yet to take.</summary>
    public void Write(byte[] buffer, int offset, int count)
    {
        if (sending == null)
        {
            uart.Write(buffer, offset, count);
        }
        else if ((FlagsOf(buffer, offset) & ApiHeader.Response) != 0)
        {
            _response.Clear().Copy(buffer, offset, count);
        }
        else if (_request.Length == 0 || (FlagsOf(_request.Buffer, 0) & ApiHeader.Sync) == 0)
        {
            // A frame with Sync stays, since its repeats may lack that flag.
            _request.Clear().Copy(buffer, offset, count);
        }
    }

    /// <summary>Works the pins, and returns when to call again, or <see cref="Time.Never"/>.</summary>
    public long Poll(long now)
    {
        if (receiving != null && receiving.IsInputAsserted != _isReceiving)
        {
            _isReceiving = !_isReceiving;
            _listenUntil = now + (TrailingBytes * _byteTime);
            receiving.SetOutput(_isReceiving);
        }

        long deadline = sending != null ? PollSender(sending, now) : Time.Never;
        bool isTrailing = !_isReceiving && now < _listenUntil;
        IsBusy = _isReceiving || isTrailing || _step is Step.Written or Step.Draining;
        return isTrailing ? Time.Earlier(deadline, _listenUntil) : deadline;
    }

    // The flags follow the opening flag, the command and the length, either of which may be escaped.
    private static int FlagsOf(byte[] frame, int at)
    {
        for (int field = 0; field <= ApiHeader.FlagsAt; field++)
        {
            at += frame[at + 1] == HdlcEncoder.Escape ? 2 : 1;
        }

        return frame[at];
    }

    private long PollSender(IHandshakePins pins, long now)
    {
        // The frame's time counts from the poll after its writing, since only that time is sure to be the later.
        if (_step == Step.Written && now > _since)
        {
            Enter(Step.Draining, now);
        }

        if (_step == Step.Draining && now >= _since + _frameTime)
        {
            pins.SetOutput(false);
            Enter(Step.Pausing, now);
        }

        if (HasOutput && (_step == Step.Resting
            || (_step == Step.Pausing && (now >= _since + LongestPause || !pins.IsInputAsserted))))
        {
            pins.SetOutput(true);
            Enter(Step.Asking, now);
        }

        if (_step == Step.Asking && pins.IsInputAsserted)
        {
            ByteWriter frame = _response.Length > 0 ? _response : _request;
            uart.Write(frame.Buffer, 0, frame.Length);
            _frameTime = frame.Length * _byteTime;
            frame.Clear();
            Enter(Step.Written, now);
        }

        return _step == Step.Written ? now + 1
            : _step == Step.Draining ? _since + _frameTime
            : HasOutput ? now + Time.Earlier(now - _since + ShortestWait, LongestWait)
            : Time.Never;
    }

    private void Enter(Step step, long now)
    {
        _step = step;
        _since = now;
    }
}
