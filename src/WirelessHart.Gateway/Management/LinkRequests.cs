using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Management;

/// <summary>The data of the commands that connect a device: 965, and 967 to 971.</summary>
internal static class LinkRequests
{
    public static ByteWriter Superframe(int id, int slots, int mode) =>
        Batch.Data().Byte(id).UInt16(slots).Byte(mode).Byte(0);

    public static ByteWriter Superframe(int period) =>
        Superframe(CellTable.SuperframeOf(period), period, SuperframeTable.Active);

    public static ByteWriter Link(Cell cell, int peer, LinkOptions options, LinkType type) =>
        Batch.Data().Byte(cell.Superframe).UInt16(cell.Slot).Byte(cell.ChannelOffset).UInt16(peer).Byte((int)options)
            .Byte((int)type);

    public static ByteWriter LinkToDelete(Cell cell, int peer) =>
        Batch.Data().Byte(cell.Superframe).UInt16(cell.Slot).UInt16(peer);

    public static ByteWriter GraphEdge(int graph, int neighbor) => Batch.Data().UInt16(graph).UInt16(neighbor);

    public static ByteWriter TimeSource(int parent) =>
        Batch.Data().UInt16(parent).Byte(NeighborReports.TimeSourceFlag);

    public static ByteWriter NoTimeSource(int parent) => Batch.Data().UInt16(parent).Byte(0);
}
