using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>Who the gateway is: commands 0, 6, 11, 18, 21 and 513.</summary>
internal sealed class LabelCommands(GatewayIdentity identity, GatewayStatus status)
{
    // Common Tables 10, 11 and 57.
    private const int BridgeWithRadio = 0x0C;
    private const int GatewayProfile = 132;

    /// <summary>The data of command 0.</summary>
    public byte[] Identity(GatewayState state) => new ByteWriter(ApiLimits.IdentityLength).Byte(254)
        .UInt16(GatewayIdentity.DeviceType).Byte(CommonTable.Preambles).Byte(CommonTable.HartRevision)
        .Byte(ModuleIdentity.DeviceRevision)
        .Byte(ModuleIdentity.SoftwareRevision)
        .Byte((ModuleIdentity.HardwareRevision << 3) | CommonTable.WirelessSignalling)
        .Byte(BridgeWithRadio).Integer(identity.UniqueId, 3).Byte(CommonTable.Preambles)
        .Byte(VariableCommands.Count - 1)
        .UInt16(state.ChangeCounter).Byte(status.Extended).UInt16(ModuleIdentity.Manufacturer)
        .UInt16(ModuleIdentity.Manufacturer).Byte(GatewayProfile).Buffer;

    public int Identify(Call call) => call.Show(Identity(call.State));

    public int IdentifyBy(Call call, byte[] tag) =>
        call.BytesAt(0, tag.Length).AsSpan().SequenceEqual(tag) ? Identify(call) : IdentityCommands.NotMeant;

    // There is no loop, so its mode stays off whatever is asked.
    public static int WritePollingAddress(Call call)
    {
        bool tooHigh = call.Request.Byte(0) > IdentityCommands.LastPollingAddress;
        if (tooHigh || (call.Request.Length > 1 && call.Request.Byte(1) > 1))
        {
            return tooHigh ? HartCode.InvalidSelection : CommandCode.InvalidLoopMode;
        }

        call.State.LoopConfiguration[0] = (byte)call.Request.Byte(0);
        return Done(call.Response.Copy(call.State.LoopConfiguration));
    }

    public static int WriteTag(Call call) =>
        DeviceClock.IsDate(call.BytesAt(18, 3), 0) ? call.Keep(call.State.TagDescriptorDate) : CommandCode.InvalidDate;

    public static int WriteCountry(Call call) =>
        call.Request.Byte(2) <= 1 && call.BytesAt(0, 2).All(letter => letter == ' ' || char.IsAsciiLetter((char)letter))
            ? call.Keep(call.State.Country)
            : HartCode.InvalidSelection;
}
