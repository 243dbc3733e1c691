using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>What one client is sent of all that is published: commands 532 and 533.</summary>
internal sealed class SubscriptionCommands(GatewayIdentity identity, SubDevices devices)
{
    private const int IndividualNotAllowed = 9;
    private const int UnknownUniqueId = 65;

    public int Read(Call call) => Refusal(call)
        ?? Done(call.Response.Copy(call.BytesAt(0, 5)).UInt16(call.Client.Subscriptions.FlagsOf(TargetOf(call))));

    public int Write(Call call)
    {
        if (Refusal(call) is { } code)
        {
            return code;
        }

        call.Client.Subscriptions.Write(TargetOf(call), call.Request.UInt16(5));
        return call.Echo(7);
    }

    // Some clients give a unique id, and others a long address with its master bit.
    private static long TargetOf(Call call) => call.UniqueIdAt(0) & HartFrame.AddressMask;

    private int? Refusal(Call call) => TargetOf(call) switch
    {
        Subscriptions.Everyone => null,
        long target when target != (identity.UniqueId & HartFrame.AddressMask) && devices.ByAddress(target) == null =>
            UnknownUniqueId,
        _ => call.Client.Subscriptions.CoverEveryone ? IndividualNotAllowed : null,
    };
}
