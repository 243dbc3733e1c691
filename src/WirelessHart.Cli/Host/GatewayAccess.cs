using System.Diagnostics;
using WirelessHart.Cli.Devices;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Cli.Host;

/// <summary>
/// Reaches a HART-IP server, and its sub-devices if it is an I/O system, through the commands that every one has:
/// 74, 84 and 77 (SPEC-151 6.12).
/// </summary>
internal sealed class GatewayAccess(HartIpClient session, TimeSpan patience, TextWriter log) : IDeviceAccess
{
    private const int ReadCapabilities = 74;
    private const int ReadSummary = 84;
    private const int WriteSubscription = 533;
    private const int LastPollingAddress = 63;
    private const int Preambles = 5;
    private const int CommunicationError = 0x80;

    // In command 0, and in command 84.
    private const int FlagsAt = 8;
    private const int Bridge = 0x04;
    private const int IdentityLength = 12;
    private const int SummaryLength = 44;

    private static readonly TimeSpan AskAgain = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ListAgain = TimeSpan.FromSeconds(60);

    private readonly Dictionary<DeviceEntry, (byte Card, byte Channel)> _places = [];
    private readonly Stopwatch _sinceListed = new();
    private DeviceEntry? _server;
    private List<DeviceEntry> _devices = [];

    private DeviceEntry Server => _server ??= Identify();

    public IReadOnlyList<DeviceEntry> List()
    {
        int count =
            Server.IsGateway && Ask(ReadCapabilities) is { Succeeded: true, Data: { Length: >= 5 } capabilities }
            ? Bytes.ReadUInt16(capabilities, 3)
            : 0;
        _places.Clear();
        for (int index = 1; index < count; index++)
        {
            // A device may have left since it was counted.
            if (Ask(ReadSummary, (byte)(index >> 8), (byte)index) is
                { Succeeded: true, Data: { Length: >= SummaryLength } data })
            {
                _places[new DeviceEntry(DeviceEntry.TagOf(data.AsSpan(12, 32)), Bytes.Read(data, 6, 5))] =
                    (data[2], data[3]);
            }
        }

        _sinceListed.Restart();
        return _devices = [Server, .. _places.Keys];
    }

    public Reply Send(DeviceEntry device, int number, byte[] data) => Final(() =>
    {
        HartFrame request = HartFrame.Request(device.UniqueId, number, data);
        if (!_places.TryGetValue(device, out (byte Card, byte Channel) place))
        {
            return Pass(request);
        }

        byte[] inner = [place.Card, place.Channel, Preambles, .. request.Emit(checkByte: false)];
        Reply outer = inner.Length > byte.MaxValue
            ? new Reply(HartCode.PayloadTooLong, 0, [])
            : Pass(HartFrame.Request(Server.UniqueId, FrameRouter.SendToSubDevice, inner));
        return !outer.Succeeded ? new Reply(outer.Code, 0, [])
            : Embedded(outer) is { } frame && ResponseIn(frame) is var (_, reply) ? reply
            : throw session.Failure("its response to command 77 holds no frame");
    });

    public void Subscribe(IReadOnlyList<DeviceEntry> devices)
    {
        foreach (long target in devices.Select(device => device.UniqueId).DefaultIfEmpty(Subscriptions.Everyone))
        {
            if (Ask(WriteSubscription, new ByteWriter(7).Integer(target, 5).UInt16(0xFFFF).Buffer) is
                { Succeeded: false } refusal)
            {
                log.WriteLine(
                    $"The server answers command 533 with code {refusal.Code}, so it sends only the burst messages "
                    + "that are set up in it.");
                return;
            }
        }
    }

    public Publication? Receive(TimeSpan wait)
    {
        if (session.NextPublished(wait) is not var (time, message))
        {
            return null;
        }

        HartFrame? frame = message.Id == MessageId.PassThrough ? HartFrame.Parse(message.Body, checkByte: true) : null;
        if (frame is { IsDamaged: false, Command: FrameRouter.SendToSubDevice } && ResponseIn(frame) is var (_, outer))
        {
            frame = Embedded(outer);
        }

        return frame is { IsDamaged: false } && ResponseIn(frame) is var (number, reply)
            ? new Publication(time, Source(frame), new Explanation(number, reply))
            : null;
    }

    public void Dispose() => session.Dispose();

    private static HartFrame? Embedded(Reply outer) =>
        outer.Data.Length < 2 ? null : HartFrame.Parse(outer.Data.AsSpan(2), checkByte: false);

    private static (int Number, Reply Reply)? ResponseIn(HartFrame frame) => frame.Data switch
    {
        [byte code, byte status, byte high, byte low, .. byte[] data] when frame.Command == HartFrame.Extended =>
            ((high << 8) | low, new Reply(code, status, data)),
        [byte code, byte status, .. byte[] data] => (frame.Command, new Reply(code, status, data)),
        _ => null,
    };

    // The list is read again for a device that has joined, and now and then for tags that have changed.
    private DeviceEntry Source(HartFrame frame)
    {
        DeviceEntry? Known() => frame.IsLong
            ? _devices.Find(device => (device.UniqueId & HartFrame.AddressMask) == frame.Target)
            : Server;

        if (Known() == null || _sinceListed.Elapsed > ListAgain)
        {
            List();
        }

        if (Known() == null)
        {
            _devices.Add(new DeviceEntry("", frame.Target));
        }

        return Known()!;
    }

    private DeviceEntry Identify()
    {
        for (byte address = 0; address <= LastPollingAddress; address++)
        {
            // A server is silent at every polling address but its own, which is nearly always 0.
            byte[] poll = new HartFrame(0x02, [(byte)(0x80 | address)], 0, []).Emit(checkByte: true);
            if (session.Try(MessageId.PassThrough, poll, TimeSpan.FromSeconds(address == 0 ? 7 : 0.1)) is { } response
                && ReplyIn(response) is { Succeeded: true, Data: { Length: >= IdentityLength } identity })
            {
                long id = (Bytes.Read(identity, 1, 2) << 24) | Bytes.Read(identity, 9, 3);
                Reply tag = Final(() => Pass(HartFrame.Request(id, CommandNumber.ReadLongTag)));
                return new DeviceEntry(DeviceEntry.TagOf(tag.Data), id, (identity[FlagsAt] & Bridge) != 0);
            }
        }

        throw session.Failure("no device answers at any polling address");
    }

    private Reply Ask(int number, params byte[] data) => Send(Server, number, data);

    private Reply Pass(HartFrame request) => ReplyIn(session.Ask(MessageId.PassThrough, request.Emit(checkByte: true)));

    private Reply ReplyIn(HartIpMessage response) =>
        response.Status != HartCode.Success
            ? throw session.Failure($"it refuses a frame, with status {response.Status}")
        : HartFrame.Parse(response.Body, checkByte: true) is { IsDamaged: false } frame
            && ResponseIn(frame) is (_, { Code: < CommunicationError } reply) ? reply
        : throw session.Failure("a frame to or from it was damaged");

    private Reply Final(Func<Reply> ask)
    {
        for (var clock = Stopwatch.StartNew(); ; session.Pause(AskAgain))
        {
            Reply reply = ask();
            if (reply.Code is not (HartCode.Busy or HartCode.DelayedResponseInitiated or HartCode.DelayedResponseRunning
                or HartCode.DelayedResponseConflict))
            {
                return reply;
            }

            if (clock.Elapsed > patience)
            {
                throw session.Failure(
                    $"the device has not answered within {patience.TotalSeconds} s, and may yet carry out the command. "
                    + "Give a longer --timeout");
            }
        }
    }
}
