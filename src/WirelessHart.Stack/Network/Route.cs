using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Stack.Network;

/// <summary>How this node's own packets reach one destination (SPEC-085 Table 15).</summary>
internal sealed class Route
{
    /// <summary>The source route, if <see cref="HopCount"/> is above zero.</summary>
    public readonly ushort[] Hops = new ushort[Npdu.MaxRouteLength];

    public int Id;
    public int Destination;
    public int GraphId;
    public int HopCount;

    /// <summary>Writes the fields that commands 803 and 976 share.</summary>
    public ByteWriter EmitHops(ByteWriter output)
    {
        output.Byte(Id).Byte(HopCount);
        for (int hop = 0; hop < HopCount; hop++)
        {
            output.UInt16(Hops[hop]);
        }

        return output;
    }
}
