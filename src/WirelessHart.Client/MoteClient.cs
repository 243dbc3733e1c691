using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

/// <summary>The SmartMesh WirelessHART mote serial API, as a sensor application calls it.</summary>
/// <remarks>
/// The client owns no thread, timer or port. Pass it what the mote sends with <see cref="OnBytes"/>, and call
/// <see cref="Poll"/> after that, after making requests, and at the time it last returned. Requests go out in order,
/// and each calls back exactly once, from one of those two methods. Callbacks may make further requests. A value that
/// does not fit its field throws <see cref="ArgumentOutOfRangeException"/>; all other checks are the mote's.
/// </remarks>
public sealed partial class MoteClient
{
    private readonly RequestQueue _queue;
    private readonly ByteWriter _frame = new(HdlcDecoder.MaxFrameLength);

    // A reply must name the service that the manager made for requests and responses.
    private int _maintenanceService = ApiLimits.FirstManagerService;

    /// <summary>Makes a client that writes to a mote's serial port.</summary>
    public MoteClient(IUart uart) => _queue = new RequestQueue(uart, this);

    /// <summary>The events notification: the mote booted, joined, left, or has other news.</summary>
    public event EventsHandler? EventsReceived;

    /// <summary>The dataReceived notification. Answer with <see cref="Reply"/> if the packet needs it.</summary>
    public event PacketHandler? PacketReceived;

    /// <summary>
    /// The serviceIndication notification: the manager granted, changed, refused or removed a service.
    /// </summary>
    public event ServiceHandler? ServiceChanged;

    /// <summary>The timeIndication notification: the time pin was strobed.</summary>
    public event TimeHandler? TimeIndicated;

    /// <summary>The advReceived notification, after <see cref="Search"/>.</summary>
    public event AdvertisementHandler? AdvertisementHeard;

    /// <summary>The suspendStarted notification.</summary>
    public event SuspensionHandler? Suspended;

    /// <summary>The state that the mote last reported; <see cref="MoteState.Init"/> until it has.</summary>
    public MoteState State { get; private set; }

    /// <summary>The alarms that the mote last reported.</summary>
    public MoteAlarms Alarms { get; private set; }

    /// <summary>The requests that have not yet called back.</summary>
    public int PendingRequests => _queue.Count;

    /// <summary>The frames from the mote that were damaged, too long or too short.</summary>
    public int DroppedFrames => _queue.Dropped;

    /// <summary>
    /// The microseconds after which a request is repeated, 500 ms by default. After six transmissions it ends with
    /// <see cref="ResponseCode.NoResponse"/>, and so do those that wait behind it.
    /// </summary>
    public long Timeout
    {
        get => _queue.Timeout;
        set => _queue.Timeout = InRange(value, 1, 3600 * Time.Second);
    }

    /// <summary>Takes bytes from the mote, in pieces of any size.</summary>
    public void OnBytes(byte[] buffer, int offset, int count, long now) => _queue.Receive(buffer, offset, count, now);

    /// <summary>Sends what is due, and returns when to call again: microseconds, or <see cref="Time.Never"/>.</summary>
    public long Poll(long now) => _queue.Poll(now);

    internal void Note(MoteStatus status)
    {
        State = status.State;
        Alarms = status.Alarms;
    }

    internal void OnNotification(byte[] frame, int length)
    {
        const int At = ApiHeader.Length;
        switch ((ApiCommand)frame[0])
        {
            case ApiCommand.Events when length >= 9:
                State = (MoteState)frame[At + 4];
                Alarms = (MoteAlarms)Bytes.ReadInt32(frame, At + 5);
                EventsReceived?.Invoke((MoteEvents)Bytes.ReadInt32(frame, At), State, Alarms);
                break;
            case ApiCommand.DataReceived when length >= ReceivedPacket.HeaderLength + frame[At + 3]:
                PacketReceived?.Invoke(new ReceivedPacket(frame, At, frame[ApiHeader.FlagsAt]));
                break;
            case ApiCommand.ServiceIndication when length >= 2 + Service.Length:
                var service = new Service(frame, At + 2);
                if (service.Domain == ApplicationDomain.Maintenance && service.State == ServiceState.Active)
                {
                    _maintenanceService = service.Id;
                }

                ServiceChanged?.Invoke((ServiceEvent)frame[At], frame[At + 1], service);
                break;
            case ApiCommand.TimeIndication when length >= MoteTime.Length:
                TimeIndicated?.Invoke(new MoteTime(frame, At));
                break;
            case ApiCommand.AdvReceived when length >= 6:
                int networkId = Bytes.ReadUInt16(frame, At), nickname = Bytes.ReadUInt16(frame, At + 2);
                AdvertisementHeard?.Invoke(networkId, nickname, Bytes.ReadSByte(frame, At + 4), frame[At + 5]);
                break;
            case ApiCommand.SuspendStarted when length >= 4:
                State = MoteState.Suspended;
                Suspended?.Invoke(Bytes.Read(frame, At, 4));
                break;
        }
    }

    private static long InRange(long value, long least, long most) => value >= least && value <= most
        ? value
        : throw new ArgumentOutOfRangeException(nameof(value), $"{value} is not between {least} and {most}.");

    private static int UInt8(int value) => (int)InRange(value, 0, 0xFF);

    private static int Int8(int value) => (int)InRange(value, -0x80, 0x7F);

    private static int UInt16(int value) => (int)InRange(value, 0, 0xFFFF);

    private static byte[] Exactly(int length, byte[] value) => value.Length == length
        ? value
        : throw new ArgumentOutOfRangeException(nameof(value), $"The field takes {length} bytes, not {value.Length}.");

    private ByteWriter Begin(ApiCommand command, int flags = 0) => _frame.Clear().Byte((int)command).UInt16(flags);

    // These take the frame that Begin returned, so that a call reads as one expression.
    private void Call(ByteWriter frame, Completed? done) => _queue.Add(frame, done, null, 0);

    private void Query(ByteWriter frame, int valueLength, ResponseReader read) =>
        _queue.Add(frame, null, read, valueLength);

    private void QueryNumber(ByteWriter frame, int size, NumberRead? read) => Query(frame, size, (code, data, at, _) =>
        read?.Invoke(code, code == ResponseCode.Ok ? (int)Bytes.Read(data, at, size) : 0));

    // The answer is some bytes to skip, a length, and that many bytes.
    private void QueryBytes(ByteWriter frame, int skip, BytesRead read) =>
        Query(frame, skip + 1, (code, data, at, length) =>
        {
            code = code == ResponseCode.Ok && data[at + skip] > length - skip - 1 ? ResponseCode.BadResponse : code;
            read(code, code == ResponseCode.Ok ? Bytes.Slice(data, at + skip + 1, data[at + skip]) : new byte[0]);
        });

    private void QueryLock(ByteWriter frame, LockRead read) => QueryNumber(frame, 3, (code, value) =>
        read(code, (LockMode)(value >> 16), value & 0xFFFF));
}
