using WirelessHart.Gateway.Basics;

namespace WirelessHart.Gateway.Host;

/// <summary>The gateway's date and time of day, in microseconds since 1900.</summary>
internal sealed class GatewayCalendar(GatewayOptions options)
{
    /// <summary>When it was last set.</summary>
    public long? SetAt { get; set; }

    /// <summary>What it reads at a time on the gateway's clock.</summary>
    public long At(long time) =>
        ((options.StartTime.Ticks - new DateTime(1900, 1, 1).Ticks) / TimeSpan.TicksPerMicrosecond) + time;
}
