namespace WirelessHart.Captures.Decoding;

/// <summary>Says which nonce counters the low byte in a session's packet may stand for, likeliest first.</summary>
internal sealed class CounterFinder
{
    // A sniffer on one channel misses most packets, so a counter may have run on by many turns of its low byte.
    private const int NearTurns = 16;

    // A million packets, which a device that publishes every 8 s sends in three months.
    private const int FarTurns = 4096;

    private readonly Dictionary<long, long> _last = [];
    private readonly Dictionary<long, long> _misses = [];
    private (long Peer, long Value) _first;

    /// <summary>Notes the counter that was written with a new key. The other end starts at zero.</summary>
    public void Restart(long peer, long counter)
    {
        _first = (peer, counter);
        _misses.Clear();
    }

    public void Found(long source, long counter) => (_last[source], _misses[source]) = (counter, 0);

    public IEnumerable<long> Near(long source, int lowByte) => Turns(source, lowByte, 0, NearTurns);

    /// <summary>
    /// The counters behind a long pause. If the key is wrong the search is in vain, so it is made only at the first,
    /// eighth, 64th miss in a row and so on, and reaches further each time.
    /// </summary>
    public IEnumerable<long> Far(long source, int lowByte)
    {
        long misses = _misses[source] = _misses.GetValueOrDefault(source) + 1;
        bool due = long.IsPow2(misses) && long.Log2(misses) % 3 == 0;
        return due ? Turns(source, lowByte, NearTurns, FarTurns + (misses * 64)) : [];
    }

    // Counters run on after a key change, but not after a rejoin.
    private IEnumerable<long> Turns(long source, int lowByte, long from, long to)
    {
        long first = source == _first.Peer ? _first.Value : 0;
        long last = _last.GetValueOrDefault(source, first);
        long afterLast = last + (sbyte)(lowByte - last), afterFirst = first + (byte)(lowByte - first);
        for (long turn = from; turn < to; turn++)
        {
            yield return afterLast + (turn * 256);
            if (turn < NearTurns || Math.Abs(afterFirst - afterLast) > NearTurns * 256)
            {
                yield return afterFirst + (turn * 256);
            }
        }
    }
}
