using WirelessHart.Gateway.Mesh;

namespace WirelessHart.Gateway.Planning;

/// <summary>Rates a device's edges in transmissions, and shares its traffic among them.</summary>
internal static class Costs
{
    // What an edge is taken to cost on top if it may be dead, if it does not work yet, and while it is on trial.
    private const double Unsound = 30;
    private const double Unbuilt = 4;
    private const double Untried = 1.5;

    // A parent's share of the traffic falls by e for so many transmissions more.
    private const double Scale = 1.3;

    // What another edge must save to take over the way down, since that means rewriting graphs.
    private const double WorthNewGraphs = 2;

    /// <summary>Call for a device's parents first.</summary>
    public static void Rate(DeviceRecord device)
    {
        List<Edge> uplinks = device.Uplinks;
        Span<double> costs = stackalloc double[uplinks.Count];
        double least = double.PositiveInfinity, total = 0;
        for (int index = 0; index < costs.Length; index++)
        {
            costs[index] = Of(uplinks[index]);
            least = Math.Min(least, costs[index]);
        }

        device.Cost = 0;
        for (int index = 0; index < costs.Length; index++)
        {
            uplinks[index].Share = double.IsFinite(costs[index]) ? Math.Exp((least - costs[index]) / Scale) : 0;
            total += uplinks[index].Share;
        }

        for (int index = 0; index < costs.Length; index++)
        {
            device.Cost += uplinks[index].Share > 0 ? (uplinks[index].Share /= total) * costs[index] : 0;
        }

        // A second way from a nearer rank serves the device's descendants too, so it is preferred.
        Edge? main = Best(uplinks, costs, null, edge => edge == device.MainEdge ? WorthNewGraphs : 0);
        Edge? second = main == null ? null : Best(uplinks, costs, main, edge =>
            (edge.LeadsDown ? WorthNewGraphs : 0) + (edge.Parent.Hops <= main.Parent.Hops ? 2 * WorthNewGraphs : 0));
        foreach (Edge edge in uplinks)
        {
            edge.LeadsDown = edge == main || (edge == second && edge is { IsSound: true, IsOnTrial: false });
        }

        device.MainEdge = main;
        device.Hops = main == null ? 0 : main.Parent.Hops + 1;
    }

    private static double Of(Edge edge) => edge.IsRetired || !edge.Parent.IsRouted
        ? double.PositiveInfinity
        : edge.Cost + (!edge.IsSound ? Unsound : !edge.IsEstablished ? Unbuilt : edge.IsOnTrial ? Untried : 0);

    private static Edge? Best(List<Edge> uplinks, ReadOnlySpan<double> costs, Edge? except, Func<Edge, double> bonus)
    {
        (Edge? best, double least) = (null, double.PositiveInfinity);
        for (int index = 0; index < costs.Length; index++)
        {
            double cost = costs[index] - bonus(uplinks[index]);
            (best, least) = uplinks[index] != except && cost < least ? (uplinks[index], cost) : (best, least);
        }

        return best;
    }
}
