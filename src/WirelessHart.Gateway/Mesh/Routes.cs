using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Mesh;

/// <summary>The ids of the graphs and the routes that the manager gives out.</summary>
internal static class Routes
{
    public const int UpstreamGraph = Npdu.FirstTableGraph;

    /// <summary>The graph that leads from the access points to every device.</summary>
    public const int BroadcastGraph = UpstreamGraph + 1;

    private const int DownstreamGraphs = 0x1000;

    /// <summary>The id of the graph that leads from the access points to one device.</summary>
    public static int GraphTo(DeviceRecord device) => DownstreamGraphs + device.Nickname;

    public static int NicknameOf(int downstreamGraph) => downstreamGraph - DownstreamGraphs;

    /// <summary>The id of the route to the manager, or to the gateway.</summary>
    public static int To(int peer) => peer == Nickname.Manager ? 0 : 1;
}
