using WirelessHart.Protocol;

namespace WirelessHart.Mote.Api;

/// <summary>Holds <c>MotePorts.HostTimeout</c>, which a simulation may change while the mote runs.</summary>
internal sealed class HostPatience
{
    /// <summary>How long the host has to acknowledge a notification, in microseconds.</summary>
    public long Timeout = 500 * Time.Millisecond;
}
