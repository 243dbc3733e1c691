using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Transport;

/// <summary>The data of commands 780 and 787, read or published (SPEC-155 7.13 and 7.20).</summary>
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

    public static void Write(
        NeighborTable neighbors, NodeSettings settings, int command, int first, int count, ByteWriter output)
    {
        output.Byte(first).Byte(count).Byte(neighbors.Count);
        for (int index = first; index < first + count; index++)
        {
            Neighbor neighbor = neighbors.Entries[index];
            output.UInt16(neighbor.Nickname);
            if (command == CommandNumber.ReportNeighborHealth)
            {
                output.Byte(Flags(neighbor)).Byte(neighbor.Rsl)
                    .UInt16(settings.Limit(neighbor.Transmitted, ushort.MaxValue))
                    .UInt16(settings.Limit(neighbor.Failed, ushort.MaxValue))
                    .UInt16(settings.Limit(neighbor.Received, ushort.MaxValue));
            }
            else
            {
                output.Byte(neighbor.Rsl);
            }
        }
    }
}
