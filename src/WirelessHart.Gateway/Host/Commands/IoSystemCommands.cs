using WirelessHart.Device.Values;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The gateway as an I/O system with one card (SPEC-151 6.12): 74, 75, 84-88, 94, 106, 514 and 515.</summary>
internal sealed class IoSystemCommands(HostClients clients, SubDevices devices, LabelCommands labels)
{
    public const int DuplicateId = 8;

    private const int NoSubDevice = 9;
    private const int StillRunning = 8;
    private const int ProcessDevice = 1;

    public int ReadCapabilities(Call call)
    {
        call.Client.ListChanged = false;
        return Done(call.Response.Byte(1).Byte(devices.Channels).Byte(SubDevices.PerChannel)
            .UInt16(1 + devices.Live.Count).Byte(DelayedRequests.Capacity).Byte(call.State.MasterMode)
            .Byte(call.State.Retries));
    }

    public int Poll(Call call)
    {
        int code = devices.CheckChannel(call.Request.Byte(0), call.Request.Byte(1));
        return code != HartCode.Success ? code
            : call.Request.Byte(2) >= SubDevices.PerChannel ? HartCode.InvalidSelection
            : devices.At(call.Request.Byte(1), call.Request.Byte(2)) is { } device
                ? call.Show(device.Identity)
            : NoSubDevice;
    }

    public int ReadSummary(Call call)
    {
        int index = call.Request.UInt16(0);
        SubDevice? device = devices.ByIndex(index);
        call.Client.ListChanged &= index > 1;
        if (device == null && index > 0)
        {
            return HartCode.InvalidSelection;
        }

        // The places are those of command 0.
        byte[] identity = device?.Identity ?? labels.Identity(call.State);
        call.Response.UInt16(index).Byte(device == null ? VariableCode.None : 0)
            .Byte(device?.Channel ?? VariableCode.None)
            .Copy(identity, 17, 2).Copy(identity, 1, 2).Copy(identity, 9, 3).Byte(identity[4])
            .Copy(device?.LongTag ?? call.State.LongTag).Byte(identity[5])
            .Byte(identity[21] == 0 ? ProcessDevice : identity[21]).Copy(identity, 19, 2);
        return device != null && devices.IsDuplicate(device) ? DuplicateId : HartCode.Success;
    }

    // The mesh has no other master whose messages could be counted.
    public int ReadChannelStatistics(Call call)
    {
        List<DeviceStatistics> counts =
        [
            .. devices.All.Where(device => device.Channel == call.Request.Byte(1))
                .Select(device => device.Statistics),
        ];
        call.Echo(2);
        call.Response.UInt16(counts.Sum(count => count.Requests & 0xFFFF))
            .UInt16(counts.Sum(count => count.Responses & 0xFFFF)).Int32(0)
            .UInt16(counts.Sum(count => count.Bursts & 0xFFFF));
        return devices.CheckChannel(call.Request.Byte(0), call.Request.Byte(1));
    }

    public int ReadDeviceStatistics(Call call)
    {
        HostClient client = call.Client;
        call.Echo(2);
        return call.Request.UInt16(0) == 0
            ? Done(call.Response.UInt16(client.Received).UInt16(client.Returned - client.Bursts).UInt16(client.Bursts))
            : devices.ByIndex(call.Request.UInt16(0))?.Statistics is { } counts
            ? Done(call.Response.UInt16(counts.Requests).UInt16(counts.Responses).UInt16(counts.Bursts))
            : HartCode.InvalidSelection;
    }

    public static int WriteMasterMode(Call call) => call.Request.Byte(0) > 1
        ? HartCode.InvalidSelection
        : Done(call.Response.Byte(call.State.MasterMode = call.Request.Byte(0)));

    public static int WriteRetries(Call call) => call.Request.Byte(0) switch
    {
        > GatewayState.MostRetries => HartCode.TooLarge,
        < GatewayState.LeastRetries => HartCode.TooSmall,
        int retries => Done(call.Response.Byte(call.State.Retries = retries)),
    };

    public static int ReadClientStatistics(Call call) => Done(call.Response.Int32(call.Client.Received)
        .Int32(call.Client.Returned).Int32(call.Client.Forwarded).Int32(call.Client.Answered));

    public static int FlushDelayedResponses(Call call) =>
        call.Client.Delayed.Flush(tell: true) ? StillRunning : HartCode.Success;

    // Common Table 67: register, deregister, or reset whoever is registered.
    public int RegisterEventManager(Call call)
    {
        const int Register = 0, Reset = 2;
        int control = call.Request.Byte(0);
        if (control > Reset || (control != Reset && (clients.EventManager ?? call.Client) != call.Client))
        {
            return control > Reset ? HartCode.InvalidSelection : HartCode.AccessRestricted;
        }

        clients.EventManager = control == Register ? call.Client : null;
        return call.Echo(1);
    }

    // Common Table 68.
    public int ReadEventManager(Call call) => Done(call.Response.Byte(
        GatewayStatus.Bits((0x01, clients.EventManager != null), (0x02, clients.EventManager == call.Client))));
}
