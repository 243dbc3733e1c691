using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Simulation.Engine;

/// <summary>The cells and the armed frames: which slot needs the radio next, and for what.</summary>
internal sealed class CellSchedule
{
    /// <summary>The back-off after a failure in a shared cell, until the host has drawn the real one.</summary>
    public const int HoldUntilTold = 255;

    private readonly ArmedFrame[] _frames =
        [.. Enumerable.Range(0, RadioLink.MaxArmedFrames).Select(_ => new ArmedFrame())];

    // Grown on demand, so that a simulated mote does not pay for an access point's table.
    private Cell[] _cells = [];
    private int _cellCount;

    // Each cell's next slot, or -1 if not yet known. Kept apart, so that searching them touches little memory.
    private long[] _next = [];

    // Bit i is set while frame i is armed.
    private uint _armed;

    public void Clear()
    {
        _cells = [];
        _next = [];
        _cellCount = 0;
        Array.ForEach(_frames, Disarm);
    }

    /// <summary>Takes the body of a Cell record. Returns false if it is out of range.</summary>
    public bool SetCell(byte[] body, int offset)
    {
        int index = Bytes.ReadUInt16(body, offset);
        var cell = new Cell
        {
            Period = Bytes.ReadUInt16(body, offset + 2),
            Slot = Bytes.ReadUInt16(body, offset + 4),
            ChannelOffset = body[offset + 6],
            Options = (LinkOptions)(body[offset + 7] & 7),
            Type = (LinkType)((body[offset + 7] >> 4) & 3),
            Superframe = body[offset + 8],
            Peer = Bytes.ReadUInt16(body, offset + 9),
        };
        if (index >= RadioLink.MaxCells || (cell.Period != 0 && cell.Slot >= cell.Period))
        {
            return false;
        }

        if (index >= _cells.Length)
        {
            Array.Resize(ref _cells, index + 16);
            Array.Resize(ref _next, _cells.Length);
        }

        _cells[index] = cell;
        _next[index] = -1;
        _cellCount = Math.Max(_cellCount, index + 1);
        return true;
    }

    /// <summary>Takes the body of an Arm record. Returns false if it is malformed.</summary>
    public bool Arm(byte[] body, int offset, int length)
    {
        int index = body[offset + 1];
        if (index >= _frames.Length || !_frames[index].Load(body, offset, length))
        {
            return false;
        }

        _armed |= 1u << index;
        return true;
    }

    /// <summary>The frame with this tag, unless it has been cancelled or replaced.</summary>
    public ArmedFrame? Find(int tag) =>
        (tag & 0xFF) < _frames.Length && _frames[tag & 0xFF] is { Armed: true } frame && frame.Tag == tag
            ? frame
            : null;

    public void Disarm(ArmedFrame frame)
    {
        if (frame.Armed)
        {
            frame.Armed = false;
            _armed &= ~(1u << (frame.Tag & 0xFF));
        }
    }

    public void BackOff(int peer, int skips)
    {
        foreach (ref Cell cell in _cells.AsSpan(0, _cellCount))
        {
            if (cell.Peer == peer && cell.Has(LinkOptions.Shared))
            {
                cell.Skips = skips;
            }
        }
    }

    /// <summary>Call when the slot count has been set anew.</summary>
    public void Rewind()
    {
        Array.Fill(_next, -1);
        Array.ForEach(_frames, frame => frame.NotBefore = 0);
    }

    /// <summary>The first slot from <paramref name="from"/> on with a cell to listen in or a frame that fits.</summary>
    public long NextBusySlot(long from)
    {
        long first = Time.Never;
        for (int index = -1; (index = NextCell(index, from, first - 1)) >= 0;)
        {
            ref Cell cell = ref _cells[index];
            if (cell.Has(LinkOptions.Receive)
                || (cell.Has(LinkOptions.Transmit) && BestFrame(cell, Time.Never) != null))
            {
                first = _next[index];
            }
        }

        return first;
    }

    /// <summary>
    /// Decides a slot. The best frame that may go wins; with none, the receive cell of the lowest superframe.
    /// Returns false if there is neither.
    /// </summary>
    public bool Choose(long asn, bool mayTransmit, out Cell chosen, out ArmedFrame? frame)
    {
        chosen = default;
        frame = null;
        for (int index = -1; (index = NextCell(index, asn, asn)) >= 0;)
        {
            ref Cell cell = ref _cells[index];
            ArmedFrame? candidate = mayTransmit && cell.Has(LinkOptions.Transmit) ? BestFrame(cell, asn) : null;
            if (candidate != null && cell.Skips > 0)
            {
                BackOff(cell.Peer, cell.Skips - 1);
                candidate = null;
            }

            bool lowerSuperframe = chosen.Period == 0 || cell.Superframe < chosen.Superframe;
            bool wins = candidate != null
                ? frame == null || candidate.GoesBefore(frame) || (lowerSuperframe && !frame.GoesBefore(candidate))
                : frame == null && lowerSuperframe && cell.Has(LinkOptions.Receive);
            if (wins)
            {
                chosen = cell;
                frame = candidate;
            }
        }

        return chosen.Period != 0;
    }

    private static long Advance(in Cell cell, ref long next, long from) => next =
        cell.Period == 0 ? Time.Never
        : next >= 0 && next + cell.Period >= from ? next + cell.Period
        : from + ((cell.Slot + cell.Period - (from % cell.Period)) % cell.Period);

    // The first cell after the given one that has a slot in the range, or -1.
    private int NextCell(int index, long from, long to)
    {
        Span<long> next = _next.AsSpan(0, _cellCount);
        while ((uint)++index < (uint)next.Length)
        {
            if (next[index] <= to && (next[index] >= from || Advance(_cells[index], ref next[index], from) <= to))
            {
                return index;
            }
        }

        return -1;
    }

    private ArmedFrame? BestFrame(in Cell cell, long asn)
    {
        ArmedFrame? best = null;
        for (uint left = _armed; left != 0; left &= left - 1)
        {
            ArmedFrame frame = _frames[uint.TrailingZeroCount(left)];
            if (frame.NotBefore <= asn && frame.Fits(cell) && (best == null || frame.GoesBefore(best)))
            {
                best = frame;
            }
        }

        return best;
    }
}
