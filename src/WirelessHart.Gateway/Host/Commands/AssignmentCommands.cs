using WirelessHart.Device.Values;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The list of the sub-devices that are expected (SPEC-151 6.12.3): commands 528-531.</summary>
internal sealed class AssignmentCommands(SubDevices devices, AssignmentCheck assignments, LabelCommands labels)
{
    public const int Capacity = 1024;

    private const int AlreadyExists = 9;
    private const int BadIdentity = 10;
    private const int Any = 0xFF;
    private const int DeleteMark = 0xFFFF;

    public int ReadInformation(Call call) =>
        Done(call.Response.UInt16(1 + call.State.Assignments.Count).UInt16(1 + Capacity)
            .Byte(assignments.StatusOfAll()));

    public int Read(Call call)
    {
        int index = call.Request.UInt16(0);
        call.Echo(2);
        if (index == 0)
        {
            Assignment own = From(VariableCode.None, labels.Identity(call.State), call.State.LongTag);
            return Done(Emit(call.Response.Byte(0).Byte(VariableCode.None), own));
        }

        return call.State.Assignments.ElementAtOrDefault(index - 1) is { } entry
            ? Done(Emit(call.Response.Byte(assignments.StatusOf(entry)).Byte(0), entry))
            : HartCode.InvalidSelection;
    }

    public int Write(Call call)
    {
        (CommandReader request, List<Assignment> list) = (call.Request, call.State.Assignments);
        (int index, int channel, int type) = (request.UInt16(0), request.Byte(3), request.UInt16(6));
        var entry = new Assignment(
            channel == Any ? 0 : channel, request.UInt16(4), type, type == 0 ? 0 : (int)request.Integer(8, 3),
            call.BytesAt(11, GatewayState.TagLength), request.Byte(43));
        bool deleting = entry.Manufacturer == DeleteMark;
        int same = 1 + list.FindIndex(entry.IsSameDevice);
        int code = !entry.HasTag() && entry.DeviceId == 0 ? BadIdentity
            : deleting ? (same == 0 ? HartCode.InvalidSelection : HartCode.Success)
            : request.Byte(2) is not (0 or Any) || entry.Channel >= devices.Channels || index > list.Count
                ? HartCode.InvalidSelection
            : index == 0 && same != 0 ? AlreadyExists
            : index == 0 && list.Count == Capacity ? HartCode.DeviceSpecificError
            : HartCode.Success;
        if (code != HartCode.Success)
        {
            return code;
        }

        // An entry for the same device is the one that is replaced, wherever it stands.
        index = same != 0 ? same : index != 0 ? index : list.Count + 1;
        if (index <= list.Count)
        {
            list.RemoveAt(index - 1);
        }

        list.InsertRange(index - 1, deleting ? [] : [entry]);
        return Done(Emit(call.Response.UInt16(index).Byte(0), entry));
    }

    // Common Table 74: the whole identity, or all but the device id, so that a replacement matches too.
    public int TransferLiveList(Call call)
    {
        int mode = call.Request.Byte(0);
        if (mode > 1)
        {
            return HartCode.InvalidSelection;
        }

        call.State.Assignments.Clear();
        call.State.Assignments.AddRange(devices.Live.Take(Capacity)
            .Select(device => From(device.Channel, device.Identity, device.LongTag))
            .Select(entry => mode == 1 && entry.HasTag() ? entry with { DeviceId = 0 } : entry));
        call.Response.Byte(mode).UInt16(call.State.Assignments.Count);
        return devices.HasDuplicates ? IoSystemCommands.DuplicateId : HartCode.Success;
    }

    private static Assignment From(int channel, byte[] identity, byte[] tag) => new(
        channel, Bytes.ReadUInt16(identity, 17), Bytes.ReadUInt16(identity, 1), (int)Bytes.Read(identity, 9, 3), tag,
        identity[5]);

    private static ByteWriter Emit(ByteWriter response, Assignment entry) => response.Byte(entry.Channel)
        .UInt16(entry.Manufacturer).UInt16(entry.DeviceType).Integer(entry.DeviceId, 3).Copy(entry.LongTag)
        .Byte(entry.Revision);
}
