using System.Collections;
using System.Numerics;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Mesh;

/// <summary>
/// The network's schedule. Superframe lengths are powers of two, so cells that do not overlap in one cycle of the
/// longest never do, and each visits every one of the 15 channels. No device has two cells in a slot. A slot and
/// channel offset is used once in the whole network; only when none is left is it shared with devices far away.
/// </summary>
internal sealed class CellTable
{
    public const int Cycle = 512;
    public const long CycleTime = Cycle * Time.Slot;
    public const int ShortestPeriod = 32;

    /// <summary>
    /// Every device listens in this slot of the cycle, at offset 0, for neighbours that announce themselves.
    /// </summary>
    public const int DiscoverySlot = 0;

    // Odd, so that successive nicknames start at every slot of a superframe in turn.
    private const int Stride = 23;

    private readonly int _offsets;
    private readonly SlotSet[] _used;
    private readonly List<Cell> _reserved = [];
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
        int[] slots = FreeSlots(period, sender, receiver, [.. apartFrom]);
        if (sender == null || receiver == null)
        {
            // A joining device that follows one advertiser is deaf to any other in the same slot, so these are spread.
            int first = (sender ?? receiver)!.Nickname * Stride;
            slots = [.. slots.OrderBy(slot => (slot - first) & (period - 1))];
        }

        foreach (int slot in slots)
        {
            for (int offset = 0; offset < _offsets; offset++)
            {
                if (!_used[offset].Overlaps(period, slot))
                {
                    return Add(new Cell(period, slot, offset, sender, receiver));
                }
            }
        }

        BitArray near = WithinTwoHops(sender, receiver);
        foreach (int slot in slots)
        {
            if (FarthestOffset(period, slot, near) is { } offset)
            {
                return Add(new Cell(period, slot, offset, sender, receiver));
            }
        }

        return null;
    }

    /// <summary>
    /// Gives the slots of a retired cell back to each end that no longer holds it. Returns true when the last has them.
    /// </summary>
    public bool Release(Cell cell)
    {
        bool changed = false, held = false;
        foreach (DeviceRecord device in Ends(cell.Sender, cell.Receiver))
        {
            held |= cell.At(device) != Installation.Absent;
            if (cell.At(device) == Installation.Absent && device.Cells.Remove(cell))
            {
                device.BusySlots.Remove(cell.Period, cell.Slot);
                changed = true;
            }
        }

        if (held || !changed)
        {
            return false;
        }

        if (cell.ReservedUntil > 0)
        {
            _reserved.Add(cell);
        }
        else
        {
            FreeOffset(cell);
        }

        return true;
    }

    public void FreeReserved(long now)
    {
        _reserved.FindAll(cell => cell.ReservedUntil <= now).ForEach(FreeOffset);
        _reserved.RemoveAll(cell => cell.ReservedUntil <= now);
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

    // The best first: far from the others, and then in a column that is already crowded.
    private static int[] FreeSlots(int period, DeviceRecord? sender, DeviceRecord? receiver, Cell[] apartFrom)
    {
        // Beyond this much of the even spacing, distance no longer counts.
        int farEnough = Math.Max(1, Cycle * 2 / 3 / (apartFrom.Sum(cell => cell.Turns) + (Cycle / period)));
        Span<int> ranks = stackalloc int[period];
        int count = 0;
        for (int slot = 0; slot < period; slot++)
        {
            if (slot != DiscoverySlot && IsFree(sender, period, slot) && IsFree(receiver, period, slot))
            {
                int merit = (Math.Min(farEnough, Distance(period, slot, apartFrom)) * Cycle)
                    + Crowding(sender, slot) + Crowding(receiver, slot);
                ranks[count++] = slot - (merit * Cycle);
            }
        }

        int[] slots = ranks[..count].ToArray();
        Array.Sort(slots);
        return Array.ConvertAll(slots, rank => rank & (Cycle - 1));
    }

    private static int Distance(int period, int slot, Cell[] others)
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
    private static BitArray WithinTwoHops(DeviceRecord? sender, DeviceRecord? receiver)
    {
        var near = new BitArray(DeviceDirectory.Capacity + 1);
        foreach (DeviceRecord end in Ends(sender, receiver))
        {
            near.Or(end.InRange)[end.Nickname] = true;
            end.Paths.ForEach(path => near.Or(path.Other(end).InRange));
        }

        return near;
    }

    // The least used offset that nobody near uses.
    private int? FarthestOffset(int period, int first, BitArray near)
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
