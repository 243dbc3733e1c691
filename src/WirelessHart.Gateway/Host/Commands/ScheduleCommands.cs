using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Transport;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>What hosts may ask of the schedule: commands 799, 801, 842-845 and 862.</summary>
internal sealed class ScheduleCommands(DeviceDirectory directory, SubDevices devices, ManagerGuidance guidance)
{
    private const int UnknownId = 65;
    private const int FlagsAdjusted = 8;

    // A device takes one request at a time, and each is a second or so on its way.
    private const long ShortestPeriod = Time.Second;
    private const int MostPerTenSeconds = 10;

    public int RequestTimetable(Call call)
    {
        Dictionary<int, Grant> timetables = guidance.Timetables;
        Grant asked = Grant.Read(call.Request), grant = asked with { Period = Math.Max(asked.Period, ShortestPeriod) };
        DeviceRecord? device = directory.ByNickname(asked.Peer);
        bool known = device != null && devices.Of(device).IsLive;
        int code = asked.Check(known);
        if (code != HartCode.Success || device == null)
        {
            return code;
        }

        long? held = timetables.GetValueOrDefault(asked.Id) is { } old && old.Peer == asked.Peer ? old.Period : null;
        double more = ((double)Time.Second / grant.Period) - ((double)Time.Second / held ?? 0);
        if (more > 0 && (more > Loads.Available(device) || device.RequestRate + more > 1.001))
        {
            return DeviceRequests.Denied;
        }

        timetables[grant.Id] = grant;
        guidance.Apply();
        grant.Emit(call.Response);
        return grant == asked ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public int DeleteTimetable(Call call)
    {
        Dictionary<int, Grant> timetables = guidance.Timetables;
        call.Then(guidance.Apply);
        return timetables.Remove(call.Request.Byte(0))
            ? Done(call.Response.Copy(call.BytesAt(0, 2)).Byte(Timetable.FirstManagerId - timetables.Count))
            : WirelessCode.NotFound;
    }

    public int ReadTimetable(Call call) =>
        guidance.Timetables.GetValueOrDefault(call.Request.Byte(0)) is { } grant
            ? Done(grant.Emit(call.Response))
            : HartCode.InvalidSelection;

    public int WriteFlags(Call call)
    {
        long id = call.UniqueIdAt(0);
        int flags =
            call.Request.Byte(5) & (ManagerGuidance.Transient | ManagerGuidance.NonRouting | ManagerGuidance.Handheld);
        if (!IsKnown(call, id))
        {
            return UnknownId;
        }

        call.Response.Integer(id, 5).Byte(call.State.SchedulingFlags[id] = flags);
        return flags == call.Request.Byte(5) ? HartCode.Success : FlagsAdjusted;
    }

    public int ReadFlags(Call call) => call.UniqueIdAt(0) is var id && IsKnown(call, id)
        ? Done(call.Response.Integer(id, 5).Byte(guidance.FlagsOf(id)))
        : HartCode.InvalidSelection;

    public static int ReadConstraints(Call call) =>
        Done(call.Response.Byte(call.State.OptimizationFlags).Byte(call.State.RequestsPerTenSeconds));

    public static int WriteConstraints(Call call)
    {
        if (call.Request.Byte(0) > (ManagerGuidance.LowLatency | ManagerGuidance.LinePoweredBackbone))
        {
            return HartCode.InvalidSelection;
        }

        call.State.OptimizationFlags = call.Request.Byte(0);
        call.State.RequestsPerTenSeconds = Math.Clamp(call.Request.Byte(1), 1, MostPerTenSeconds);
        ReadConstraints(call);
        return call.State.RequestsPerTenSeconds == call.Request.Byte(1) ? HartCode.Success : HartCode.SetToNearestValue;
    }

    private bool IsKnown(Call call, long id) => call.State.NetworkList.Contains(id)
        || call.State.Whitelist.Contains(id) || devices.ByUniqueId(id) is { Record.IsAccessPoint: false };
}
