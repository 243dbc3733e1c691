using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Simulation.Engine;

/// <summary>
/// The receive cells in the order in which they come. Of those in one slot, the lowest superframe is first.
/// </summary>
internal struct ListenQueue
{
    // A binary heap. An entry is one number: the cell's next slot, its superframe and its index.
    private const int IndexBits = 10;
    private const int SlotShift = IndexBits + 8;
    private const int IndexMask = (1 << IndexBits) - 1;

    private readonly long[] _heap;

    public ListenQueue(ReadOnlySpan<Cell> cells, long from)
    {
        List<long> entries = [];
        for (int index = 0; index < cells.Length; index++)
        {
            if (cells[index].Has(LinkOptions.Receive))
            {
                entries.Add(Entry(cells[index], index, from));
            }
        }

        entries.Sort();
        _heap = [.. entries];
    }

    /// <summary>The index of the cell whose slot <see cref="Next"/> returned last.</summary>
    public readonly int First => (int)_heap[0] & IndexMask;

    /// <summary>The first slot from <paramref name="from"/> on, which must never go back.</summary>
    public readonly long Next(ReadOnlySpan<Cell> cells, long from)
    {
        if (_heap.Length == 0)
        {
            return Time.Never;
        }

        while (_heap[0] >> SlotShift < from)
        {
            ReplaceFirst(Entry(cells[First], First, from));
        }

        return _heap[0] >> SlotShift;
    }

    private static long Entry(in Cell cell, int index, long from) =>
        (cell.FirstFrom(from) << SlotShift) + (cell.Superframe << IndexBits) + index;

    private readonly void ReplaceFirst(long entry)
    {
        long[] heap = _heap;
        int place = 0;
        for (int child; (child = (2 * place) + 1) < heap.Length; place = child)
        {
            child += child + 1 < heap.Length && heap[child + 1] < heap[child] ? 1 : 0;
            if (heap[child] > entry)
            {
                break;
            }

            heap[place] = heap[child];
        }

        heap[place] = entry;
    }
}
