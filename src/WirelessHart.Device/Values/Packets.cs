using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Values;

/// <summary>The size of what an instrument hands its mote, and when it tries again.</summary>
internal static class Packets
{
    /// <summary>The two status bytes and the responses that one packet holds.</summary>
    public const int MostPayload = ApiLimits.MaxSendPayload;
    public const long RetryInterval = 500 * Time.Millisecond;
}
