using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Commands;

/// <summary>Commands 780 and 787, read or published (SPEC-155 7.13 and 7.20).</summary>
internal static class NeighborReports
{
    // Common Table 59.
    public const int TimeSourceFlag = 0x01;
    public const int NoLinksFlag = 0x80;

    public const int HeaderLength = 3;
    public const int HealthLength = 10;
    public const int SignalLength = 3;

    public static int Flags(Neighbor neighbor) =>
        (neighbor.IsTimeSource ? TimeSourceFlag : 0) | (neighbor.Links == 0 ? NoLinksFlag : 0);

    /// <summary>How many of the wanted entries fit in so many bytes of data.</summary>
    public static int Fitting(int command, int wanted, int room)
    {
        int each = command == CommandNumber.ReportNeighborHealth ? HealthLength : SignalLength;
        int fitting = (room - HeaderLength) / each;
        return wanted < fitting ? wanted : fitting;
    }

    public static int Read(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int total = node.Neighbors.Count, first = request.Byte(0), wanted = request.Byte(1);
        if (first >= total && request.Number == CommandNumber.ReportNeighborHealth)
        {
            return HartCode.InvalidSelection;
        }

        first = first < total ? first : total > 0 ? total - 1 : 0;
        int count = Fitting(
            request.Number, wanted < total - first ? wanted : total - first, node.Commands.ResponseRoom);
        Write(node, request.Number, first, count, response);
        return first == request.Byte(0) && count == wanted ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static void Write(WirelessNode node, int command, int first, int count, ByteWriter output)
    {
        output.Byte(first).Byte(count).Byte(node.Neighbors.Count);
        for (int index = first; index < first + count; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            output.UInt16(neighbor.Nickname);
            if (command == CommandNumber.ReportNeighborHealth)
            {
                output.Byte(Flags(neighbor)).Byte(neighbor.Rsl)
                    .UInt16(node.Statistics.Limit(neighbor.Transmitted, ushort.MaxValue))
                    .UInt16(node.Statistics.Limit(neighbor.Failed, ushort.MaxValue))
                    .UInt16(node.Statistics.Limit(neighbor.Received, ushort.MaxValue));
            }
            else
            {
                output.Byte(neighbor.Rsl);
            }
        }
    }
}
