using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Mesh;

/// <summary>The ids of the graph and the routes that the manager gives every device.</summary>
internal static class Routes
{
    public const int UpstreamGraph = Npdu.FirstTableGraph;

    /// <summary>The id of the route to the manager, or to the gateway.</summary>
    public static int To(int peer) => peer == Nickname.Manager ? 0 : 1;
}
