namespace WirelessHart.Device.Publishing;

/// <summary>
/// Knows since when each status bit has differed, without a break, from the value last accepted (SPEC-151 7.85). The
/// bits are in the two words of <c>DeviceStatus</c>.
/// </summary>
internal sealed class Debouncer
{
    private long _low;
    private long _high;
    private Change? _newest;

    /// <summary>Accepts the status in the bits that are chosen.</summary>
    public void Accept(long low, long high, long chosenLow, long chosenHigh)
    {
        _low ^= (_low ^ low) & chosenLow;
        _high ^= (_high ^ high) & chosenHigh;
    }

    /// <summary>Takes the present status, and returns the change that has lasted longest, if there is one.</summary>
    public Change? Watch(long low, long high, long now)
    {
        long newLow = low ^ _low, newHigh = high ^ _high;
        Change? oldest = null;
        for (Change? change = _newest; change != null; change = change.Earlier)
        {
            // A bit is in one change at most, and leaves it on going back.
            change.Low &= newLow;
            change.High &= newHigh;
            newLow ^= change.Low;
            newHigh ^= change.High;
            if ((change.Low | change.High) != 0)
            {
                oldest = change;
            }
            else if (oldest == null)
            {
                _newest = change.Earlier;
            }
            else
            {
                oldest.Earlier = change.Earlier;
            }
        }

        if ((newLow | newHigh) != 0)
        {
            _newest = new Change { Low = newLow, High = newHigh, Since = now, Earlier = _newest };
        }

        return oldest ?? _newest;
    }

    /// <summary>The bits that began to differ at one time, and still do.</summary>
    public sealed class Change
    {
        public long Low;
        public long High;
        public long Since;
        public Change? Earlier;
    }
}
