using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>
/// The latest readings of one variable, in memory. As a block each is eight bytes, most significant first: the seconds
/// since the instrument started, and the value as a float. The oldest comes first.
/// </summary>
/// <param name="readings">How many it keeps.</param>
public sealed class DataLog(int readings) : DeviceFeature
{
    private const int ReadingLength = 8;

    private readonly byte[] _ring = readings > 0
        ? new byte[readings * ReadingLength]
        : throw new ArgumentException("A log keeps at least one reading.");

    private int _next;
    private bool _full;

    /// <summary>Adds a reading, in place of the oldest if the log is full.</summary>
    public void Add(float value) =>
        Add(Device != null ? Device.Now : throw new InvalidOperationException("The log needs an instrument."), value);

    /// <summary>A copy of the log, for <see cref="BlockTransfer.Offer(int, BlockMaker)"/>.</summary>
    public byte[] ToBlock()
    {
        int older = _full ? _ring.Length - _next : 0;
        var block = new byte[older + _next];
        Array.Copy(_ring, _next, block, 0, older);
        Array.Copy(_ring, 0, block, older, _next);
        return block;
    }

    internal void Add(long now, float value)
    {
        Bytes.Write(_ring, _next, 4, now / Time.Second);
        Floats.Write(_ring, _next + 4, value);
        _next = (_next + ReadingLength) % _ring.Length;
        _full |= _next == 0;
    }
}
