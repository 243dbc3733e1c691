using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Simulation.Engine;

/// <summary>The cells and the armed frames: which slot needs the radio next, and for what.</summary>
internal sealed class CellSchedule
{
    /// <summary>The back-off after a failure in a shared cell, until the host has drawn the real one.</summary>
    public const int HoldUntilTold = 255;

    private const long Unknown = -1;

    // Both are filled on demand, so that a simulated mote does not pay for an access point's tables.
    private readonly ArmedFrame?[] _frames = new ArmedFrame?[RadioLink.MaxArmedFrames];
    private Cell[] _cells = [];

    // Bit i is set while frame i is armed.
    private uint _armed;

    // What follows is worked out from the cells and the frames, and kept until they change.
    private bool _isIndexed;
    private ListenQueue _listens;
    private int[] _transmitCells = [];
    private long _nextChance = Unknown;

    public void Clear()
    {
        _cells = [];
        Array.Clear(_frames);
        _armed = 0;
        _isIndexed = false;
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
            Array.Resize(ref _cells, index + 8);
        }

        _cells[index] = cell.Period == 0 ? default : cell;
        _isIndexed = false;
        return true;
    }

    /// <summary>Takes the body of an Arm record. Returns false if it is malformed.</summary>
    public bool Arm(byte[] body, int offset, int length)
    {
        int index = body[offset + 1];
        if (index >= _frames.Length || !(_frames[index] ??= new ArmedFrame()).Load(body, offset, length))
        {
            return false;
        }

        _armed |= 1u << index;
        Postpone(_frames[index]!, 0);
        return true;
    }

    /// <summary>Lets a frame go from a slot on.</summary>
    public void Postpone(ArmedFrame frame, long notBefore)
    {
        frame.NotBefore = notBefore;
        frame.NextChance = _nextChance = Unknown;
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
            _nextChance = Unknown;
        }
    }

    public void BackOff(int peer, int skips)
    {
        foreach (ref Cell cell in _cells.AsSpan())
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
        _isIndexed = false;
        Array.ForEach(_frames, frame => frame?.NotBefore = 0);
    }

    /// <summary>The first slot from <paramref name="from"/> on with a receive cell or a frame that may go.</summary>
    public long NextBusySlot(long from)
    {
        if (!_isIndexed)
        {
            Index(from);
        }

        if (_nextChance < from)
        {
            _nextChance = NextChance(from);
        }

        return Math.Min(_nextChance, _listens.Next(_cells, from));
    }

    /// <summary>
    /// Decides a slot. The lowest superframe that has a frame to send wins; with none, the lowest that has a receive
    /// cell. Returns false if there is neither.
    /// </summary>
    public bool Choose(long asn, bool mayTransmit, out Cell chosen, out ArmedFrame? frame)
    {
        chosen = default;
        frame = null;
        if (NextBusySlot(asn) != asn)
        {
            return false;
        }

        if (mayTransmit && _nextChance == asn)
        {
            frame = ChooseFrame(asn, ref chosen);
        }

        if (frame == null && _listens.Next(_cells, asn) == asn)
        {
            chosen = _cells[_listens.First];
        }

        return chosen.Period != 0;
    }

    private void Index(long from)
    {
        _listens = new ListenQueue(_cells, from);
        _transmitCells =
            [.. Enumerable.Range(0, _cells.Length).Where(index => _cells[index].Has(LinkOptions.Transmit))];
        Array.ForEach(_frames, frame => frame?.NextChance = Unknown);
        _nextChance = Unknown;
        _isIndexed = true;
    }

    private long NextChance(long from)
    {
        long first = Time.Never;
        for (uint left = _armed; left != 0; left &= left - 1)
        {
            ArmedFrame frame = _frames[uint.TrailingZeroCount(left)]!;
            if (frame.NextChance < from)
            {
                frame.NextChance = NextChance(frame, Math.Max(from, frame.NotBefore));
            }

            first = Math.Min(first, frame.NextChance);
        }

        return first;
    }

    private long NextChance(ArmedFrame frame, long from)
    {
        long first = Time.Never;
        foreach (int index in _transmitCells)
        {
            long slot = _cells[index].FirstFrom(from);
            first = slot < first && frame.Fits(_cells[index]) ? slot : first;
        }

        return first;
    }

    private ArmedFrame? ChooseFrame(long asn, ref Cell chosen)
    {
        ArmedFrame? frame = null;
        foreach (int index in _transmitCells)
        {
            ref Cell cell = ref _cells[index];
            if (cell.FirstFrom(asn) != asn || BestFrame(cell, asn) is not { } candidate)
            {
                continue;
            }

            if (cell.Skips > 0)
            {
                BackOff(cell.Peer, cell.Skips - 1);
            }
            else if (frame == null || cell.Superframe < chosen.Superframe
                || (cell.Superframe == chosen.Superframe && candidate.GoesBefore(frame)))
            {
                chosen = cell;
                frame = candidate;
            }
        }

        return frame;
    }

    private ArmedFrame? BestFrame(in Cell cell, long asn)
    {
        ArmedFrame? best = null;
        for (uint left = _armed; left != 0; left &= left - 1)
        {
            ArmedFrame frame = _frames[uint.TrailingZeroCount(left)]!;
            if (frame.NotBefore <= asn && frame.Fits(cell) && (best == null || frame.GoesBefore(best)))
            {
                best = frame;
            }
        }

        return best;
    }
}
