using System.Numerics;

namespace WirelessHart.Gateway.Mesh;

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

    // Every row for the shortest superframe, every second for the next, and so on.
    private static uint Rows(int period, int slot) =>
        ((ReadOnlySpan<uint>)[0xFFFF, 0x5555, 0x1111, 0x0101, 0x0001])[int.Log2(period / Columns)] << (slot / Columns);
}
