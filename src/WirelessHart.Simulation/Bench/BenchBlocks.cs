using System.Buffers.Binary;
using WirelessHart.Device;
using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Bench;

/// <summary>The ports of the bench's instrument.</summary>
internal static class BenchBlocks
{
    /// <summary>Gives back what was last written to <see cref="WritePort"/> since the instrument started.</summary>
    public const int ReadBackPort = 2;
    public const int WritePort = 3;
    public const int LogPort = 6;
    public const int WaveformPort = 7;

    private const int LongestWrite = 16 * 1024;
    private const int Readings = 240;
    private const long LogInterval = 15 * Time.Second;

    public static BlockTransfer Create(Func<long> now, Func<long, float> temperature)
    {
        byte[] written = [];
        return new BlockTransfer()
            .Offer(ReadBackPort, () => written)
            .Accept(WritePort, LongestWrite, block => (written = block) != null)
            .Offer(LogPort, () => Log(now(), temperature))
            .Offer(WaveformPort, Waveform);
    }

    /// <summary>64 KB of a machine's vibration: two tones, as 16-bit samples with the high byte first.</summary>
    public static byte[] Waveform()
    {
        var block = new byte[64 * 1024];
        for (int at = 0; at < block.Length; at += 2)
        {
            double sample = (20_000 * Math.Sin(at / 81.0)) + (5_000 * Math.Sin(at / 7.3));
            BinaryPrimitives.WriteInt16BigEndian(block.AsSpan(at), (short)sample);
        }

        return block;
    }

    // The temperature follows from the time, so the log can be filled when it is read.
    private static byte[] Log(long now, Func<long, float> temperature)
    {
        var log = new DataLog(Readings);
        for (long reading = Math.Max(0, (now / LogInterval) - Readings); reading * LogInterval <= now; reading++)
        {
            log.Add(reading * LogInterval, temperature(reading * LogInterval));
        }

        return log.ToBlock();
    }
}
