using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Stack.Settings;

/// <summary>
/// The devices whose join requests the node does not forward (SPEC-155 6.5.3). The setting holds their unique ids, and
/// then zeros.
/// </summary>
internal static class Blacklist
{
    public const int Capacity = 8;
    public const int IdLength = 5;

    /// <summary>Where an entry lies in <see cref="NodeSettings.Values"/>.</summary>
    public static int OffsetOf(int index) => NodeSettings.OffsetOf(Setting.Blacklist) + (index * IdLength);

    public static int Count(NodeSettings settings)
    {
        int count = 0;
        while (count < Capacity && Bytes.Read(settings.Values, OffsetOf(count), IdLength) != 0)
        {
            count++;
        }

        return count;
    }

    /// <summary>Returns the place of a unique id, or of the long address that ends in it, or −1.</summary>
    public static int Find(NodeSettings settings, long address)
    {
        int index = Count(settings) - 1;
        long id = address & Nickname.UniqueIdMask;
        while (index >= 0 && Bytes.Read(settings.Values, OffsetOf(index), IdLength) != id)
        {
            index--;
        }

        return index;
    }
}
