namespace WirelessHart.Simulation.Scenarios;

internal enum FaultKind
{
    MoteOff,
    MoteOn,
    AccessPointLost,
    LinkBlocked,
    ChannelsJammed,
    NetworkKeyRolled,
    BusiestRelaysOff,
}

/// <summary>Something that happens to the network at one time, and may be undone at another.</summary>
internal sealed record Fault(FaultKind Kind, long At, long? Until = null)
{
    /// <summary>One device, or the two ends of a link.</summary>
    public IReadOnlyList<string> Devices { get; init; } = [];

    /// <summary>Bit i stands for channel 11 + i.</summary>
    public int Channels { get; init; }

    /// <summary>How many relays.</summary>
    public int Count { get; init; }
}
