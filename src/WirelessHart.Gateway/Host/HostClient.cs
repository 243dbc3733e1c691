namespace WirelessHart.Gateway.Host;

/// <summary>
/// What the gateway keeps apart for each host (SPEC-085 10.1.2). A new one has been told nothing yet.
/// </summary>
internal sealed class HostClient(Action<HartFrame> publish)
{
    public Action<HartFrame> Publish { get; } = publish;

    public DelayedRequests Delayed { get; } = new();

    public Subscriptions Subscriptions { get; } = new();

    /// <summary>Whether it may send only what <see cref="CommandKinds.IsRead"/> knows as a read.</summary>
    public bool IsReadOnly { get; init; }

    /// <summary>Whether it has had the gateway carry out, or pass on, anything else.</summary>
    public bool HasWritten { get; set; }

    public bool ColdStart { get; set; } = true;

    public bool ConfigurationChanged { get; set; }

    public bool ListChanged { get; set; }

    /// <summary>The additional status that it last confirmed with command 48.</summary>
    public byte[] ConfirmedStatus { get; set; } = new byte[GatewayStatus.AdditionalLength];

    // The four counts of command 94.
    public int Received { get; set; }

    public int Returned { get; set; }

    public int Forwarded { get; set; }

    public int Answered { get; set; }

    /// <summary>The burst messages that it was sent.</summary>
    public int Bursts { get; set; }

    /// <summary>A client with no flags, for what the gateway reads on its own account.</summary>
    public static HostClient Nobody() => new(_ => { }) { ColdStart = false };
}
