using WirelessHart.Device.Values;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>Status, self test, reset, lock and aggregation: commands 38, 41, 42, 48, 71, 76 and 78.</summary>
internal sealed class ControlCommands(HostClients clients, GatewayStatus status, Action restart)
{
    // Masters before HART 7 send no counter.
    public static int ResetChangedFlag(Call call)
    {
        int counter = call.State.ChangeCounter & 0xFFFF;
        if (call.Request.Length == 1 || (call.Request.Length > 1 && call.Request.UInt16(0) != counter))
        {
            return call.Request.Length == 1 ? HartCode.TooFewDataBytes : CommandCode.CounterMismatch;
        }

        call.Client.ConfigurationChanged = false;
        return Done(call.Response.UInt16(counter));
    }

    // The radio is watched all the time, which leaves the storage to try. Command 48 tells the outcome.
    public int SelfTest(Call call) => UnlessLocked(call, () => call.Store.Save());

    public int Reset(Call call) => UnlessLocked(call, restart);

    public int ReadAdditionalStatus(Call call)
    {
        byte[] additional = status.Additional(call.Client);
        call.Show(additional);
        if (call.Request.Length < additional.Length)
        {
            return call.Request.Length == 0 ? HartCode.Success : HartCode.TooFewDataBytes;
        }

        if (!call.BytesAt(0, additional.Length).AsSpan().SequenceEqual(additional))
        {
            return CommandCode.StatusMismatch;
        }

        call.Client.ConfirmedStatus = additional;
        return HartCode.Success;
    }

    // A host is known only for the length of its session, so a lock that has outlasted that is anybody's to lift.
    public int Lock(Call call)
    {
        int code = call.Request.Byte(0);
        if (code > LockCode.AgainstAll)
        {
            return CommandCode.InvalidLockCode;
        }

        if ((clients.LockHolder ?? call.Client) != call.Client
            && (call.State.Lock, code) != (LockCode.AgainstAll, LockCode.Unlocked))
        {
            return HartCode.AccessRestricted;
        }

        call.State.Lock = code > LockCode.Temporary ? code : LockCode.Unlocked;
        if (!call.Store.Save())
        {
            return HartCode.DeviceSpecificError;
        }

        clients.LockHolder = code == LockCode.Unlocked ? null : call.Client;
        return call.Echo(1);
    }

    // Common Table 25. Every HART-IP client is a primary master.
    public int ReadLock(Call call) => Done(call.Response.Byte(GatewayStatus.Bits(
        (0x05, status.IsLocked), (0x02, call.State.Lock != LockCode.Unlocked),
        (0x08, call.State.Lock == LockCode.AgainstAll))));

    public int Aggregate(Call call)
    {
        List<byte[]> requests = [];
        CommandReader inner =
            new CommandReader().Start(call.Request.Buffer, call.Request.Offset + 1, call.Request.Length - 1);
        while (requests.Count < call.Request.Byte(0))
        {
            if (!inner.MoveNext() || inner.Truncated)
            {
                return HartCode.TooFewDataBytes;
            }

            if (inner.Number is HartFrame.Extended or FrameRouter.SendToSubDevice or FrameRouter.Aggregate)
            {
                return CommandCode.InvalidCommand;
            }

            requests.Add(inner.Buffer[(inner.Offset - CommandReader.HeaderLength)..(inner.Offset + inner.Length)]);
        }

        int limit = call.Response.Length + call.Room;
        CommandDispatcher commands = call.NewDispatcher();
        call.Response.Byte(status.Extended).Byte(requests.Count);
        foreach (byte[] request in requests)
        {
            int start = call.Response.Length;
            commands.Execute(Origin.Peer, request, 0, request.Length, call.Response, limit);
            if (call.Response.Length == start
                || call.Response.Buffer[start + CommandReader.HeaderLength] == HartCode.PayloadTooLong)
            {
                call.Response.Length = start;
                return CommandCode.Truncated;
            }
        }

        return requests.Count == 0 ? HartCode.InvalidSelection : HartCode.Success;
    }

    private int UnlessLocked(Call call, Action action)
    {
        call.Then(action);
        return status.IsLockedOut(call.Client) ? HartCode.AccessRestricted : HartCode.Success;
    }
}
