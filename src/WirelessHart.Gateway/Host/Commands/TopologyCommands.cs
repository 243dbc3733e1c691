using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>Who is in the mesh and how they are linked: commands 832-834, 841 and 855.</summary>
internal sealed class TopologyCommands(
    DeviceDirectory directory, PipeTable pipes, GatewayIdentity identity, SubDevices devices)
{
    private const int NoSuchEntry = 65;
    private const int MostNeighbors = 8;

    // Common Table 59.
    private const int TimeSource = 0x01;
    private const int NoLinks = 0x80;

    /// <summary>The neighbours that a device has on the one graph there is, which leads to the access points.</summary>
    public static List<DeviceRecord> GraphOf(DeviceRecord device) =>
        [.. device.Uplinks.Where(edge => edge.Graph == Installation.Done).Select(edge => edge.Parent)];

    public static List<PathRecord> NeighborsOf(DeviceRecord device) =>
        [.. device.Paths.OrderBy(path => !IsLinked(device, path)).Take(byte.MaxValue)];

    public int IdentifyByUniqueId(Call call) => call.UniqueIdAt(0) is var id
        && Identities(call).FirstOrDefault(each => each.UniqueId == id) is { } found
            ? Done(call.Response.Integer(id, 5).UInt16(found.Nickname).Copy(found.LongTag))
            : HartCode.InvalidSelection;

    public int IdentifyByNickname(Call call) =>
        Identities(call).FirstOrDefault(each => each.Nickname == call.Request.UInt16(0)) is { } found
            ? Done(call.Response.UInt16(found.Nickname).Integer(found.UniqueId, 5).Copy(found.LongTag))
            : HartCode.InvalidSelection;

    public int ReadNeighbor(Call call)
    {
        if (devices.ByUniqueId(call.UniqueIdAt(0)) is not { Record: var record } device)
        {
            return HartCode.InvalidSelection;
        }

        if (NeighborsOf(record).ElementAtOrDefault(call.Request.Byte(5)) is not { } path)
        {
            return NoSuchEntry;
        }

        DeviceRecord other = path.Other(record);
        NeighborStatistics? reported = device.Statistics.Neighbors.GetValueOrDefault(other.Nickname);
        call.Response.Copy(call.BytesAt(0, 6)).Byte(1).UInt16(other.Nickname)
            .Byte(reported is { Level: not sbyte.MinValue } ? reported.Level : (int)Math.Round(path.Level));
        Array.ForEach((reported ?? new()).Packets.Totals, total => call.Response.Integer(total, 4));
        call.Response.Byte(
            GatewayStatus.Bits((TimeSource, GraphOf(record).Contains(other)), (NoLinks, !IsLinked(record, path))));
        return call.Request.Byte(6) == 1 ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public int ReadGraph(Call call)
    {
        if (devices.ByUniqueId(call.UniqueIdAt(0)) is not { } device)
        {
            return HartCode.InvalidSelection;
        }

        List<DeviceRecord> parents = [.. GraphOf(device.Record).Take(MostNeighbors)];
        call.Response.Copy(call.BytesAt(0, 7)).UInt16(1).UInt16(Routes.UpstreamGraph).UInt16(parents.Count);
        parents.ForEach(parent => call.Response.UInt16(parent.Nickname));
        return call.Request.UInt16(5) == 0 && parents.Count > 0 ? HartCode.Success : NoSuchEntry;
    }

    public int ReadSession(Call call)
    {
        List<DeviceRecord> peers = [.. directory.Motes.Where(device => pipes.Gateway(device) != null)];
        if (peers.Count == 0)
        {
            return HartCode.InvalidSelection;
        }

        int index = Math.Min(call.Request.UInt16(0), peers.Count - 1);
        PeerSession session = pipes.Gateway(peers[index])!.Session;
        call.Response.UInt16(index).Byte(Math.Min(peers.Count, byte.MaxValue)).Byte((int)SessionType.Unicast)
            .UInt16(peers[index].Nickname).Integer(peers[index].UniqueId, 5).Integer(session.Window.Highest, 4)
            .Integer(session.Counter, 4);
        return index == call.Request.UInt16(0) ? HartCode.Success : HartCode.SetToNearestValue;
    }

    private static bool IsLinked(DeviceRecord device, PathRecord path) =>
        device.Uplinks.Concat(device.Downlinks).Any(edge => edge.Path == path);

    // Inside the mesh the gateway and the manager go by well-known ids.
    private IEnumerable<Identity> Identities(Call call) =>
    [
        new(identity.UniqueId, Nickname.Gateway, call.State.LongTag),
        new(Nickname.GatewayUniqueId, Nickname.Gateway, call.State.LongTag),
        new(Nickname.ManagerUniqueId, Nickname.Manager, new byte[GatewayState.TagLength]),
        .. devices.All.OrderByDescending(device => device.Record.State)
            .Select(device => new Identity(device.UniqueId, device.Record.Nickname, device.LongTag)),
    ];

    private sealed record Identity(long UniqueId, int Nickname, byte[] LongTag);
}
