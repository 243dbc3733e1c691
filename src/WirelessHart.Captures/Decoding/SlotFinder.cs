using WirelessHart.Captures.Files;
using WirelessHart.Protocol;

namespace WirelessHart.Captures.Decoding;

/// <summary>
/// Finds the ASN of a frame that carries only its low byte, from the time since the last frame whose ASN was proved.
/// The stamps may be off by over a second, so it does not matter which end of a frame they mark.
/// </summary>
internal sealed class SlotFinder
{
    private const int SequenceRange = 256;

    // Turns of the sequence number to try when the stamps mislead, likeliest first.
    private static readonly int[] Turns = [0, 1, -1, 2, -2, 3, 4, 5, 6, 7, 8];

    private (long Time, long Asn)? _anchor;

    public void Anchor(long time, long asn) => _anchor = (time, asn);

    /// <summary>The slots in which the frame may have been sent, likeliest first.</summary>
    public IEnumerable<long> Candidates(CapturedFrame frame, int sequence)
    {
        if (frame.Asn is { } recorded && recorded % SequenceRange == sequence)
        {
            yield return recorded;
        }

        if (_anchor is not { } anchor)
        {
            yield break;
        }

        long estimate = anchor.Asn + ((frame.Time - anchor.Time) / Time.Slot);
        long nearest = estimate + (sbyte)(sequence - estimate);
        foreach (int turn in Turns)
        {
            if (nearest + (turn * SequenceRange) is >= 0 and long asn)
            {
                yield return asn;
            }
        }
    }
}
