using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The device lists and the access mode (SPEC-155 6.6): commands 814-816, 821 and 847.</summary>
internal sealed class ListCommands(SubDevices devices, AccessControl access)
{
    public const int Capacity = 2 * DeviceDirectory.Capacity;

    private const int ListFull = 65;
    private const int Conflict = 66;

    public int Read(Call call)
    {
        const int HeaderLength = 6, IdLength = 5;
        if ((DeviceList)call.Request.Byte(0) is var list && !Enum.IsDefined(list))
        {
            return HartCode.InvalidSelection;
        }

        List<long> ids = access.Read(list);
        (int asked, int from) = (call.Request.Byte(1), call.Request.UInt16(2));
        int start = Math.Min(from, Math.Max(0, ids.Count - 1));
        int count = Math.Min(Math.Clamp(asked, 1, (call.Room - HeaderLength) / IdLength), ids.Count - start);
        call.Response.Byte((int)list).Byte(count).UInt16(start).UInt16(ids.Count);
        ids.GetRange(start, count).ForEach(id => call.Response.Integer(id, IdLength));
        return start == from && asked > 0 ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public int Add(Call call)
    {
        (var list, long id) = ((DeviceList)call.Request.Byte(0), call.UniqueIdAt(1));
        if (Stored(call.State, list) is not { } ids || id == 0)
        {
            return HartCode.InvalidSelection;
        }

        int code = ids.Contains(id) ? WirelessCode.AlreadyListed
            : list == DeviceList.Blacklist
                && devices.ByUniqueId(id) is { Record.State: DeviceState.Operational }
                ? Conflict
            : ids.Count >= Capacity ? ListFull
            : HartCode.Success;
        if (code == HartCode.Success)
        {
            ids.Add(id);
        }

        Confirm(call, ids.Count);
        return code;
    }

    // An id of 0 stands for the whole list.
    public int Delete(Call call)
    {
        (var list, long id) = ((DeviceList)call.Request.Byte(0), call.UniqueIdAt(1));
        if (list >= DeviceList.AccessPoints)
        {
            return HartCode.InvalidSelection;
        }

        List<long> ids = access.Read(list);
        List<long> staying = list == DeviceList.Network ? access.Read(DeviceList.AccessPoints) : [];
        List<long> leaving = ids.FindAll(each => id == 0 ? !staying.Contains(each) : each == id);
        if (list == DeviceList.Network && leaving.Exists(access.IsConnected))
        {
            return Conflict;
        }

        foreach (long each in leaving)
        {
            Stored(call.State, list)?.Remove(each);
            SubDevice? device = devices.ByUniqueId(each);
            if (list == DeviceList.Network)
            {
                call.State.SchedulingFlags.Remove(each);
                access.ForgetJoinCounter(each, call.Then);
                call.Then(() => device?.Cache.Clear());
            }
            else if (list == DeviceList.Rejected)
            {
                call.Then(() => access.Rejected.Remove(each));
            }
            else if (list is DeviceList.Active or DeviceList.Quarantine)
            {
                call.Then(() => access.Decommission(device!));
            }
        }

        return Confirm(call, ids.Count - leaving.Count);
    }

    public static int WriteAccessMode(Call call) => (AccessMode)call.Request.Byte(0) is var mode && Enum.IsDefined(mode)
        ? Done(call.Response.Byte((int)(call.State.AccessMode = mode)))
        : HartCode.InvalidSelection;

    public int TransferNetworkList(Call call)
    {
        call.State.Whitelist.Clear();
        call.State.Whitelist.UnionWith(access.Read(DeviceList.Network));
        return Done(call.Response.UInt16(call.State.Whitelist.Count));
    }

    private static SortedSet<long>? Stored(GatewayState state, DeviceList list) => list switch
    {
        DeviceList.Whitelist => state.Whitelist,
        DeviceList.Blacklist => state.Blacklist,
        DeviceList.Network => state.NetworkList,
        _ => null,
    };

    private static int Confirm(Call call, int entries) =>
        Done(call.Response.Copy(call.BytesAt(0, 6)).UInt16(Math.Max(0, Capacity - entries)));
}
