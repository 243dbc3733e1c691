using System.Numerics;

namespace WirelessHart.Gateway.Management;

/// <summary>Some of the slots of a cycle, as a grid with a column for each slot of the shortest superframe.</summary>
internal sealed class SlotSet
{
    private const int Columns = CellTable.ShortestPeriod;

    private readonly uint[] _columns = new uint[Columns];

    public int Count { get; private set; }

    public bool Overlaps(int period, int slot) => (_columns[slot % Columns] & Rows(period, slot)) != 0;

    public void Add(int period, int slot) => Store(slot, _columns[slot % Columns] | Rows(period, slot));

    public void Remove(int period, int slot) => Store(slot, _columns[slot % Columns] & ~Rows(period, slot));

    /// <summary>
    /// How much of a slot's column is taken. Filling columns up leaves others whole for short superframes.
    /// </summary>
    public int Crowding(int slot) => BitOperations.PopCount(_columns[slot % Columns]);

    private void Store(int slot, uint column)
    {
        Count += BitOperations.PopCount(column) - Crowding(slot);
        _columns[slot % Columns] = column;
    }

    private static uint Rows(int period, int slot)
    {
        const uint AllRows = (1u << (CellTable.Cycle / Columns)) - 1;
        return (AllRows / ((1u << (period / Columns)) - 1)) << (slot / Columns);
    }
}
