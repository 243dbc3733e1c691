using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Engine;

/// <summary>
/// Maps slot numbers to the module's clock, and learns how fast that clock runs against the network's.
/// </summary>
internal sealed class SlotClock
{
    private const int FractionBits = 16;

    // 100 ppm, as microseconds a slot.
    private const int MaxDrift = 1 << FractionBits;

    // Spreading each error over 20 s more than it took to arise keeps a parent's own corrections from being
    // mistaken for drift and amplified down the mesh.
    private const int SmoothingSlots = 2000;

    private long _anchorAsn;
    private long _anchorTime;

    /// <summary>How much longer than 10 ms a slot lasts on this clock, in 1/65536 µs.</summary>
    public int Drift { get; private set; }

    private long SlotLength => (Time.Slot << FractionBits) + Drift;

    public void Set(long asn, long slotStart)
    {
        _anchorAsn = asn;
        _anchorTime = slotStart;
        Drift = 0;
    }

    public long StartOf(long asn) =>
        _anchorTime + ((asn - _anchorAsn) * Time.Slot) + (((asn - _anchorAsn) * Drift) >> FractionBits);

    /// <summary>
    /// The first slot that starts at or after <paramref name="time"/>, and not before the last one set.
    /// </summary>
    public long FirstFrom(long time)
    {
        // In two steps, since an access point is never corrected and one shift would overflow in its fifth year.
        (long whole, long rest) = Math.DivRem(Math.Max(0, time - _anchorTime), SlotLength);
        return _anchorAsn + (whole << FractionBits) + (((rest << FractionBits) + SlotLength - 1) / SlotLength);
    }

    /// <summary>
    /// Moves the slot boundary later by <paramref name="shift"/> microseconds, from slot <paramref name="asn"/> on.
    /// </summary>
    public void Correct(long asn, int shift)
    {
        long change = ((long)shift << FractionBits) / (asn - _anchorAsn + SmoothingSlots);
        _anchorTime = StartOf(asn) + shift;
        _anchorAsn = asn;
        Drift = (int)Math.Clamp(Drift + change, -MaxDrift, MaxDrift);
    }
}
