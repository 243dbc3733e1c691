using WirelessHart.Cli.Devices;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway.Host;
using WirelessHart.Handheld;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Cli.Handheld;

/// <summary>The one device that a handheld reaches.</summary>
internal sealed class HandheldAccess(HandheldVisit visit) : IDeviceAccess
{
    private const int ReadDynamicVariables = 3;
    private const int IdentityLength = 12;

    private DeviceEntry? _device;

    private DeviceEntry Device => _device ??= Identify();

    public IReadOnlyList<DeviceEntry> List() => [Device];

    public Reply Send(DeviceEntry device, int number, byte[] data) =>
        data.Length > Tpdu.MaxLength - Tpdu.HeaderLength - CommandReader.HeaderLength
            ? new Reply(HartCode.PayloadTooLong, 0, [])
            : visit.Send(number, data);

    // A device publishes to the gateway alone, so a watch reads its dynamic variables every second.
    public void Subscribe(IReadOnlyList<DeviceEntry> devices)
    {
    }

    public Publication? Receive(TimeSpan wait)
    {
        visit.Pause(Time.Second);
        Reply reply = visit.Send(ReadDynamicVariables, []);
        return reply.Code == HartCode.DelayedResponseDead
            ? throw CommandException.Failed("The device no longer answers. Move the handheld closer to it.")
            : new Publication(DateTime.UtcNow, Device, new Explanation(ReadDynamicVariables, reply));
    }

    public void Dispose() => visit.Dispose();

    private DeviceEntry Identify() =>
        visit.Send(CommandNumber.ReadUniqueIdentifier, [])
            is { Succeeded: true, Data: { Length: >= IdentityLength } data }
            ? new DeviceEntry(
                DeviceEntry.TagOf(visit.Send(CommandNumber.ReadLongTag, []).Data),
                (Bytes.Read(data, 1, 2) << 24) | Bytes.Read(data, 9, 3))
            : throw CommandException.Failed("The device does not say who it is.");
}
