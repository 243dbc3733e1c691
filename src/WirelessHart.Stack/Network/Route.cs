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
}
