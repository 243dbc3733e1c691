using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Device;

/// <summary>
/// Wired HART on a UART, through which a technician's tool configures the instrument and its mote. For a HART modem,
/// open the UART at 1,200 bit/s with 8 data bits, odd parity and 1 stop bit.
/// </summary>
/// <param name="uart">Where responses go.</param>
public sealed class MaintenancePort(IUart uart) : DeviceFeature, IMaintenancePort
{
    private const int ExtendedCommand = 31;
    private const int InvalidExtendedNumber = 20;
    private const int CommunicationError = 0x80;
    private const int Header = CommandReader.HeaderLength;
    private const int MostData = 255;
    private const int CommandAt = 6;

    // In characters. An ESP32's driver keeps the last bytes of a frame back until the line has been silent this long.
    private const int DriverDelay = 10;

    // A master waits 256 ms, of which the driver's delay and two ticks may take 112. A slower mote is reported as busy.
    private const long MotePatience = 120 * Time.Millisecond;

    // How long the mote's late response waits for the master to repeat its request.
    private const long LateLifetime = 2 * Time.Second;

    /// <summary>Where responses go. The simulator puts its tap here.</summary>
    internal IUart Line = uart;

    private readonly WiredFrameReader _reader = new();

    // A response as the dispatcher writes it, and then as a frame.
    private readonly ByteWriter _response = new(Header + 1 + MostData - 4);
    private readonly ByteWriter _frame = new(20 + 8 + MostData + 1);

    // The delimiter and address of the frame that is to be sent, and its command byte.
    private readonly byte[] _head = new byte[CommandAt + 1];

    private LineAccess _access = null!;
    private long _heardAt;
    private long _forwardedUntil = Time.Never;

    // The checksum of the last request that went to the mote, and the response if that came after "busy".
    private int _forwardedCheck;
    private byte[]? _late;
    private long _lateUntil;

    private bool _burstToPrimary;

    /// <summary>The line's speed, from which the port times its carrier and its bursts; 1,200 unless set.</summary>
    public int BitsPerSecond { get; init; } = 1200;

    /// <summary>
    /// The silence, in microseconds, that abandons a frame, beyond the ten characters by which a driver may be late.
    /// HART allows one character; the 100 ms that apply unless this is set cover a processor that is busy.
    /// </summary>
    public long GapTimeout { get; init; } = 100 * Time.Millisecond;

    /// <summary>Keys a HART modem: on before a frame is written, off once it has left.</summary>
    public Switch? RequestToSend { get; init; }

    /// <summary>
    /// Reads the modem's carrier detect. Bursts on the wire need it wherever bytes are not passed in as they arrive, as
    /// on an ESP32, or they would start over a master's request.
    /// </summary>
    public Probe? CarrierDetect { get; init; }

    /// <summary>
    /// Reads the clock that the host is polled with, so that <see cref="RequestToSend"/> is timed from the moment of
    /// writing. Without it the time counts from the next poll, which holds the carrier too long if a write blocks.
    /// </summary>
    public TimeReader? Clock { get; init; }

    // A line no faster than 1,200 bit/s is taken for FSK, and any other for PSK or RS-485.
    long IMaintenancePort.ShortestPeriod => (BitsPerSecond <= 1200 ? 500 : 100) * Time.Millisecond;

    internal long CharacterTime => 11 * Time.Second / BitsPerSecond;

    private int Master => (_head[1] & WiredFrameReader.PrimaryMaster) != 0 ? Masters.Primary : Masters.Secondary;

    private long OwnAddress =>
        ((Device.Identity.Declared.DeviceType & 0x3FFFL) << 24) + Device.Identity.Declared.DeviceId;

    /// <summary>Takes bytes from the line. Poll the instrument's host afterwards.</summary>
    public void OnBytes(byte[] buffer, int offset, int count, long now)
    {
        if (Device?.Network == null)
        {
            throw new InvalidOperationException("The port needs an instrument, and the instrument a host.");
        }

        if (now - _heardAt - ((count + DriverDelay) * CharacterTime) > GapTimeout)
        {
            _reader.Reset();
        }

        Device.Advance(_heardAt = now);
        Device.Stirred = true;
        _access.OnBytes(now);
        for (int end = offset + count; offset < end; offset++)
        {
            if (_reader.Take(buffer[offset]))
            {
                OnFrame();
            }
        }
    }

    /// <summary>
    /// Takes what the UART found wrong with the next character. The master is told, if the frame is for us.
    /// </summary>
    public void OnLineError(LineErrors errors) => _reader.Fault((int)errors & 0x70);

    void IMaintenancePort.OnForwarded(byte[] response, int offset, int count)
    {
        if (count <= Header || count > _response.Buffer.Length)
        {
            return;
        }

        if (_forwardedUntil == Time.Never)
        {
            _late = Bytes.Slice(response, offset, count);
            _lateUntil = Device.Now + LateLifetime;
        }
        else if (Fields.Same(response, offset, _response.Buffer, 0, 2))
        {
            _response.Clear().Copy(response, offset, count);
            Send();
        }
    }

    internal override void Attach()
    {
        if (Device.Port != null || BitsPerSecond <= 0)
        {
            throw new ArgumentException("An instrument has one maintenance port, whose speed is above zero.");
        }

        Device.Port = this;
        _access = new LineAccess(this);
    }

    internal override long Poll(long now)
    {
        if (now >= _forwardedUntil)
        {
            Refuse(HartCode.Busy);
        }

        long deadline = _access.PollCarrier(now);
        if (!_access.IsSending && Device.Publisher.Wired != null && _forwardedUntil == Time.Never)
        {
            deadline = _access.WatchForPause(now, !_reader.IsIdle);
            if (deadline <= now)
            {
                Burst();
                return _access.PollCarrier(now);
            }
        }

        return Time.Earlier(deadline, _forwardedUntil);
    }

    private static bool Searches(int command) => command is 11 or 21 or 73;

    private void Burst()
    {
        Publication next = Device.Publisher.Wired!;
        foreach (Publication each in Device.Publisher.Publications)
        {
            // The fastest message fills the pauses anyway, so any other that is due goes first.
            next = next == Device.Publisher.Wired && (each.Due & Publication.Wire) != 0 ? each : next;
        }

        next.Due &= ~Publication.Wire;
        _burstToPrimary = !_burstToPrimary;
        _head[0] = WiredFrameReader.LongAddress | WiredFrameReader.Burst;
        Bytes.Write(_head, 1, 5, OwnAddress);
        _head[1] |= (byte)(_burstToPrimary ? WiredFrameReader.PrimaryMaster : 0);
        _head[CommandAt] = next.Request[0] == 0 ? next.Request[1] : (byte)ExtendedCommand;
        Device.Dispatcher.Run(Master, next.Request, 0, next.RequestLength, _response.Clear(), _response.Buffer.Length);
        Send();
    }

    private void OnFrame()
    {
        byte[] frame = _reader.Frame;
        long address = _reader.Address;
        int type = frame[0] & WiredFrameReader.TypeMask, command = _reader.Command, at = _reader.DataAt;
        if (type != WiredFrameReader.Request)
        {
            if (_reader.Errors == 0 && _reader.IsLong && address != OwnAddress && _reader.Count >= 2
                && HartCode.IsSuccessOrWarning(frame[at]))
            {
                Device.Catcher?.OnResponse(address, type == WiredFrameReader.Burst, command, frame, at + 2,
                    _reader.Count - 2);
            }

            return;
        }

        // Only command 0 has a short frame, and only the commands that search are broadcast (SPEC-085 11.1).
        bool meant = _reader.IsLong
            ? address == OwnAddress || (address == 0 && Searches(command) && _reader.Errors == 0)
            : address == Device.Identity.PollingAddress && command == 0;
        if (!meant || _reader.HasExpansion)
        {
            return;
        }

        Array.Copy(frame, 0, _head, 0, 1 + _reader.AddressLength);
        _head[0] = (byte)((frame[0] & ~WiredFrameReader.TypeMask) | WiredFrameReader.Response);
        _head[CommandAt] = (byte)command;
        _forwardedUntil = Time.Never;
        Device.Management.Count(Master, DeviceManagement.Requests);
        if (_reader.Errors != 0 || (command == ExtendedCommand && _reader.Count < 2))
        {
            _response.Clear();
            Refuse(_reader.Errors != 0 ? CommunicationError | _reader.Errors : HartCode.TooFewDataBytes);
            return;
        }

        // Turned, where it lies, into the form that commands have on the air.
        int number = command == ExtendedCommand ? Bytes.ReadUInt16(frame, at) : command;
        int count = command == ExtendedCommand ? _reader.Count - 2 : _reader.Count;
        at += (command == ExtendedCommand ? 2 : 0) - Header;
        Bytes.WriteUInt16(frame, at, number);
        frame[at + 2] = (byte)count;
        Answer(number, at, Header + count);
    }

    private void Answer(int number, int at, int length)
    {
        _response.Clear().UInt16(number);
        if (number == ExtendedCommand)
        {
            Refuse(InvalidExtendedNumber);
        }
        else if (CommandNumber.IsWireless(number))
        {
            Forward(at, length);
        }
        else
        {
            Device.Dispatcher.Run(Master, _reader.Frame, at, length, _response.Clear(), _response.Buffer.Length);
            if (!Searches(number) || _response.Buffer[Header] == HartCode.Success)
            {
                Send();
            }
        }
    }

    // A mote that writes its flash may be too slow for the wire. The repeat then gets the result, and is not run again.
    private void Forward(int at, int length)
    {
        int check = Crc16.Hdlc(_reader.Frame, at, length);
        byte[]? late = _late;
        _late = null;
        _forwardedUntil = Device.Now + MotePatience;
        if (late != null && check == _forwardedCheck && Device.Now < _lateUntil)
        {
            ((IMaintenancePort)this).OnForwarded(late, 0, late.Length);
        }
        else if (Device.Network.Forward(_reader.Frame, at, length))
        {
            _forwardedCheck = check;
        }
        else
        {
            Refuse(HartCode.Busy);
        }
    }

    // The response holds the command's number, or nothing if the request had none.
    private void Refuse(int code)
    {
        _response.Buffer[Header] = (byte)code;
        Send(_response.Length >= 2, 0);
    }

    private void Send() => Send(true, _response.Length - Header - 1);

    private void Send(bool numbered, int dataLength)
    {
        int code = _response.Buffer[Header], numberLength = numbered && _head[CommandAt] == ExtendedCommand ? 2 : 0;
        _forwardedUntil = Time.Never;
        _frame.Clear();
        while (_frame.Length < Device.Identity.Preambles)
        {
            _frame.Byte(WiredFrameReader.Preamble);
        }

        int start = _frame.Length, check = 0;
        int burstMode = Device.Publisher.Wired != null ? WiredFrameReader.BurstMode : 0;
        _head[1] = (byte)((_head[1] & ~WiredFrameReader.BurstMode) | burstMode);
        _frame.Copy(_head, 0, (_head[0] & WiredFrameReader.LongAddress) != 0 ? 6 : 2).Byte(_head[CommandAt])
            .Byte(2 + numberLength + dataLength)
            .Byte(code).Byte(code >= CommunicationError ? Device.Status.For(Master) : Device.Status.Tell(Master))
            .Copy(_response.Buffer, 0, numberLength).Copy(_response.Buffer, Header + 1, dataLength);
        for (int index = start; index < _frame.Length; index++)
        {
            check ^= _frame.Buffer[index];
        }

        _frame.Byte(check);
        bool burst = (_head[0] & WiredFrameReader.TypeMask) == WiredFrameReader.Burst;
        Device.Management.Count(Master, burst ? DeviceManagement.Bursts : DeviceManagement.Responses);
        Device.Stirred = true;
        _access.Send(Line, _frame, Device.Now);
    }
}
