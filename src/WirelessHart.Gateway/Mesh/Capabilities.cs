using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Mesh;

/// <summary>What the manager uses of a device's answer to command 777.</summary>
internal sealed record Capabilities(bool SaturatingCounters, int PowerSource, double PacketsPerSecond, int Neighbors)
{
    /// <summary>For a device that gives no usable answer.</summary>
    public static readonly Capabilities Assumed = new(false, 1, 10, 32);

    public static Capabilities Read(CommandReader response)
    {
        if (response.Length < 23)
        {
            return Assumed;
        }

        float rate = BitConverter.Int32BitsToSingle((int)response.Integer(2, 4));
        return new((response.Byte(1) & 0x80) != 0, response.Byte(1) & 0x0F, rate > 0 ? rate : Assumed.PacketsPerSecond,
            response.UInt16(19));
    }
}
