namespace WirelessHart.Protocol.Security;

/// <summary>
/// The nonce counters received in one session: the highest, and a history below it (SPEC-085 9.1.3.4).
/// </summary>
internal sealed class ReplayWindow
{
    /// <summary>How far below the highest counter a late packet is still accepted.</summary>
    public const int Depth = 64;

    public const long LastCounter = 0xFFFFFFFF;

    // Bit n is set once counter Highest − n has been received.
    private long _history;
    private long _start;

    public long Highest { get; private set; }

    /// <summary>
    /// Starts at the counter of command 963. Everything below it counts as received. The counter itself does not,
    /// because a SmartMesh manager's first packet carries exactly that value.
    /// </summary>
    public void Reset(long counter)
    {
        Highest = _start = counter;
        _history = ~1L;
    }

    /// <summary>The whole counter nearest to the highest one that ends in the byte that a packet carries.</summary>
    public long Expand(int lowByte)
    {
        int ahead = (lowByte - (int)(Highest & 0xFF)) & 0xFF;
        long counter = Highest + ahead;
        return ahead > 128 && counter >= 256 ? counter - 256 : counter;
    }

    public bool IsFresh(long counter)
    {
        long behind = Highest - counter;
        return behind < 0 ? counter <= LastCounter : behind < Depth && ((_history >> (int)behind) & 1) == 0;
    }

    /// <summary>How many counters that never came would drop out of the history if this one were accepted.</summary>
    public int Missed(long counter)
    {
        int missed = 0;
        for (long each = Highest - Depth + 1; each <= counter - Depth; each++)
        {
            missed += each > _start && IsFresh(each) ? 1 : 0;
        }

        return missed;
    }

    /// <summary>Records a fresh counter. Call it only for a packet that proved authentic.</summary>
    public void Accept(long counter)
    {
        long ahead = counter - Highest;
        if (ahead <= 0)
        {
            _history |= 1L << (int)-ahead;
            return;
        }

        _history = ahead < Depth ? (_history << (int)ahead) | 1 : 1;
        Highest = counter;
    }
}
