namespace WirelessHart.Simulation.Sites;

/// <summary>What was measured between the nodes of a real site.</summary>
/// <param name="Nodes">The name of each node. A sample knows a node by its place here.</param>
/// <param name="Samples">In order of time. The first of each direction and channel is at time 0.</param>
internal sealed record Site(IReadOnlyList<string> Nodes, IReadOnlyList<Sample> Samples);

/// <summary>One direction of a path on some channels, which holds until the next sample of each.</summary>
/// <param name="At">In microseconds from the start.</param>
/// <param name="From">The sender.</param>
/// <param name="To">The receiver.</param>
/// <param name="Channels">Bit i stands for channel 11 + i.</param>
/// <param name="Level">The mean level in dBm of the frames that arrived.</param>
/// <param name="Delivery">The share of frames that arrived.</param>
internal readonly record struct Sample(long At, ushort From, ushort To, ushort Channels, float Level, float Delivery)
{
    public const ushort AllChannels = 0xFFFF;

    public bool Covers(int channel) => (Channels & (1 << channel)) != 0;
}
