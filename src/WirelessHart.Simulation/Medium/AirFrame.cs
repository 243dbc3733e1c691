using WirelessHart.Captures.Files;

namespace WirelessHart.Simulation.Medium;

/// <summary>A frame as it begins on the air. Its buffer is reused afterwards.</summary>
/// <param name="Sender">The radio that sends it.</param>
/// <param name="Start">The true time of the preamble's first bit.</param>
/// <param name="Channel">The channel's index, from 0.</param>
/// <param name="Buffer">Holds the frame, without its CRC.</param>
/// <param name="Length">The frame's length in the buffer.</param>
internal readonly record struct AirFrame(SimulatedRadio Sender, long Start, int Channel, byte[] Buffer, int Length)
{
    public ReadOnlySpan<byte> Bytes => Buffer.AsSpan(0, Length);

    /// <summary>Adds the frame to a capture, with the level at its best receiver.</summary>
    public void WriteTo(PcapWriter capture) => capture.Write(Start, Channel, Sender.BestLevel(), Buffer, Length);
}
