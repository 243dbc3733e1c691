using System.Numerics;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// The network's schedule. Superframe lengths are powers of two, so cells that do not overlap in one cycle of the
/// longest never do, and each visits every one of the 15 channels. No device has two cells in a slot. A slot and
/// channel offset is used once in the whole network; only when none is left is it shared with devices far away.
/// </summary>
internal sealed class CellTable
{
    public const int Cycle = 512;
    public const int ShortestPeriod = 32;

    /// <summary>
    /// Every device listens in this slot of the cycle, at offset 0, for neighbours that announce themselves.
    /// </summary>
    public const int DiscoverySlot = 0;

    private readonly int _offsets;
    private readonly SlotSet[] _used;
    private readonly List<Cell> _haunted = [];
    private readonly List<Cell>[] _bySlot = [.. Enumerable.Range(0, Cycle).Select(_ => new List<Cell>())];

    public CellTable(int channelMap)
    {
        _offsets = Hopping.Count(channelMap);
        _used = [.. Enumerable.Range(0, _offsets).Select(_ => new SlotSet())];
    }

    /// <summary>Superframe 0 is the longest, and each next one half as long.</summary>
    public static int SuperframeOf(int period) => BitOperations.Log2((uint)(Cycle / period));

    public IReadOnlyList<Cell> InSlot(int slot) => _bySlot[slot];

    /// <summary>Finds a cell as far in time as it can from some others. Returns null if there is none.</summary>
    public Cell? Allocate(int period, DeviceRecord? sender, DeviceRecord? receiver, IReadOnlyList<Cell> apartFrom)
    {
        // Beyond this much of the even spacing, distance no longer counts.
        int farEnough = Math.Max(1, Cycle * 2 / 3 / (apartFrom.Sum(cell => cell.Turns) + (Cycle / period)));
        int[] slots =
        [
            .. Enumerable.Range(0, period)
                .Where(slot => slot != DiscoverySlot && IsFree(sender, period, slot) && IsFree(receiver, period, slot))
                .OrderByDescending(slot => Math.Min(farEnough, Distance(period, slot, apartFrom)))
                .ThenByDescending(slot => Crowding(sender, slot) + Crowding(receiver, slot)),
        ];
        foreach (int slot in slots)
        {
            if (Array.FindIndex(_used, used => !used.Overlaps(period, slot)) is var offset and >= 0)
            {
                return Add(new Cell(period, slot, offset, sender, receiver));
            }
        }

        bool[] near = WithinTwoHops(sender, receiver);
        foreach (int slot in slots)
        {
            if (FarthestOffset(period, slot, near) is { } offset)
            {
                return Add(new Cell(period, slot, offset, sender, receiver));
            }
        }

        return null;
    }

    public void Free(Cell cell)
    {
        foreach (DeviceRecord device in Ends(cell.Sender, cell.Receiver))
        {
            device.Cells.Remove(cell);
            device.BusySlots.Remove(cell.Period, cell.Slot);
        }

        if (cell.HauntedUntil > 0)
        {
            _haunted.Add(cell);
        }
        else
        {
            FreeOffset(cell);
        }
    }

    public void FreeHaunted(long now)
    {
        _haunted.FindAll(cell => cell.HauntedUntil <= now).ForEach(FreeOffset);
        _haunted.RemoveAll(cell => cell.HauntedUntil <= now);
    }

    private void FreeOffset(Cell cell)
    {
        _used[cell.ChannelOffset].Remove(cell.Period, cell.Slot);
        for (int slot = cell.Slot; slot < Cycle; slot += cell.Period)
        {
            _bySlot[slot].Remove(cell);
            if (_bySlot[slot].Exists(other => other.ChannelOffset == cell.ChannelOffset))
            {
                _used[cell.ChannelOffset].Add(Cycle, slot);
            }
        }
    }

    private static IEnumerable<DeviceRecord> Ends(DeviceRecord? sender, DeviceRecord? receiver) =>
        new[] { sender, receiver }.OfType<DeviceRecord>();

    private static bool IsFree(DeviceRecord? device, int period, int slot) =>
        device?.BusySlots.Overlaps(period, slot) != true;

    private static int Crowding(DeviceRecord? device, int slot) => device?.BusySlots.Crowding(slot) ?? 0;

    private static int Distance(int period, int slot, IReadOnlyList<Cell> others)
    {
        int least = Cycle;
        foreach (Cell other in others)
        {
            int common = Math.Min(period, other.Period), after = (slot - other.Slot) & (common - 1);
            least = Math.Min(least, Math.Min(after, common - after));
        }

        return least;
    }

    // By nickname.
    private static bool[] WithinTwoHops(DeviceRecord? sender, DeviceRecord? receiver)
    {
        var near = new bool[DeviceDirectory.Capacity + 1];
        foreach (DeviceRecord end in Ends(sender, receiver))
        {
            foreach (DeviceRecord neighbor in end.Paths.Select(path => path.Other(end)).Append(end))
            {
                near[neighbor.Nickname] = true;
                neighbor.Paths.ForEach(path => near[path.Other(neighbor).Nickname] = true);
            }
        }

        return near;
    }

    // The least used offset that nobody near uses.
    private int? FarthestOffset(int period, int first, bool[] near)
    {
        const int Barred = 1 << 16;
        var users = new int[_offsets];
        for (int slot = first; slot < Cycle; slot += period)
        {
            foreach (Cell cell in _bySlot[slot])
            {
                bool isNear = near[cell.Sender?.Nickname ?? 0] || near[cell.Receiver?.Nickname ?? 0];
                users[cell.ChannelOffset] += isNear ? Barred : 1;
            }
        }

        int fewest = users.Min();
        return fewest < Barred ? Array.IndexOf(users, fewest) : null;
    }

    private Cell Add(Cell cell)
    {
        _used[cell.ChannelOffset].Add(cell.Period, cell.Slot);
        for (int slot = cell.Slot; slot < Cycle; slot += cell.Period)
        {
            _bySlot[slot].Add(cell);
        }

        foreach (DeviceRecord device in Ends(cell.Sender, cell.Receiver))
        {
            device.Cells.Add(cell);
            device.BusySlots.Add(cell.Period, cell.Slot);
        }

        return cell;
    }
}
