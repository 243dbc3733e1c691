using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Mesh;

/// <summary>Finds the entries in a device's reports of its neighbours.</summary>
internal static class NeighborEntries
{
    /// <summary>Where each neighbour's entry starts in a response to command 780 or 787.</summary>
    public static IEnumerable<int> In(CommandReader response, int entryLength)
    {
        const int First = 1 + NeighborReports.HeaderLength;
        int count = response.Length < First ? 0 : Math.Min(response.Byte(2), (response.Length - First) / entryLength);
        return Enumerable.Range(0, count).Select(index => First + (index * entryLength));
    }
}
