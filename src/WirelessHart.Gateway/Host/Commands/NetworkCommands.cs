using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The network's id, channels and advertising: commands 770, 773, 774, 817, 818, 857, 859 and 64512.</summary>
internal sealed class NetworkCommands(
    GatewayOptions options, Scheduler clock, DeviceDirectory directory, Backbone backbone, DeviceRequests requests,
    GatewayIdentity identity, ManagerGuidance guidance)
{
    private const int IllegalChannel = 65;
    private const int ChannelMapBits = 16;

    // From here on, ids are for factories, or mean any network.
    private const int FirstReservedId = 0xE000;

    public int Advertise(Call call)
    {
        long shedTime = call.Request.Integer(0, 4);
        List<DeviceRecord> members = [.. directory.All.Where(device => device.IsMember)];
        members.ForEach(device => requests.Advertise(device, shedTime));
        long period = shedTime == 0 ? SettingsWriter.UsualAdvertising : SettingsWriter.FastAdvertising;
        return Done(call.Response.Integer(shedTime, 4).Integer(period * Time.HartTicksPerMillisecond, 4)
            .Byte(Math.Min(byte.MaxValue, members.Count(device => !device.IsAccessPoint))));
    }

    public int ReadAdvertising(Call call)
    {
        List<DeviceRecord> members = [.. directory.All.Where(device => device.IsMember)];
        long until = members.Select(device => device.FastAdvertisingUntil).DefaultIfEmpty().Max();
        long[] periods =
        [
            .. members.Select(device => device.Installed.Timers.GetValueOrDefault(TimerType.Advertise))
                .Where(period => period > 0).Order().DefaultIfEmpty(),
        ];
        return Done(call.Response
            .Integer(until == Time.Never ? uint.MaxValue : Time.ToHart(Math.Max(0, until - clock.Now)), 4)
            .Integer(periods[periods.Length / 2] * Time.HartTicksPerMillisecond, 4));
    }

    public int WriteNetworkId(Call call)
    {
        if (call.Request.UInt16(0) >= FirstReservedId)
        {
            return WirelessCode.InvalidNetworkId;
        }

        call.State.NetworkId = call.Request.UInt16(0);
        call.Then(() => directory.Motes.Where(device => device.IsMember).ToList()
            .ForEach(guidance.SendNetworkId));
        return ReadNetworkId(call);
    }

    public int ReadNetworkId(Call call)
    {
        call.Response.UInt16(identity.PendingNetworkId).UInt16(options.NetworkId);
        return identity.PendingNetworkId == options.NetworkId ? HartCode.Success : WirelessCode.ChangePending;
    }

    public int ReadChannels(Call call) =>
        Done(EmitMap(
            EmitMap(call.Response.Byte(ChannelMapBits), options.ChannelMap), call.State.ChannelMap));

    public static int WriteChannels(Call call)
    {
        int bits = call.Request.Byte(0), length = (bits + 7) / 8;
        if (bits > ChannelMapBits || call.Request.Length <= length)
        {
            return bits > ChannelMapBits ? HartCode.TooLarge : HartCode.TooFewDataBytes;
        }

        int map = Bytes.ReadUInt16LittleEndian([.. call.BytesAt(1, length), 0, 0], 0) & ((1 << bits) - 1);
        return map is 0 or > Hopping.AllChannels
            ? IllegalChannel
            : Done(EmitMap(call.Response.Byte(ChannelMapBits), call.State.ChannelMap = map));
    }

    /// <summary>For the commands that concern the radio built into the gateway.</summary>
    public int AskAccessPoint(Call call)
    {
        int number = call.Request.Number;
        Reply reply = SubDevice.ReadReply(number, backbone.AccessPoints[0].Execute(SubDevice.Aggregated(number)));
        call.Show(reply.Data);
        return reply.Code;
    }

    private static ByteWriter EmitMap(ByteWriter response, int map) => response.Byte(map).Byte(map >> 8);
}
