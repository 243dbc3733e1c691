using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>The commands that read values: 1, 2, 3, 9, 33 and 110.</summary>
internal sealed class ProcessCommands : DeviceFeature
{
    public const int MostSlots = 8;

    internal override ushort[] Commands =>
    [
        1, 0, 5, Reads,
        2, 0, 8, Reads,
        3, 0, 24, Reads,
        9, 1, 13, Reads,
        33, 1, 6, Reads,
        110, 0, 20, Reads,
    ];

    /// <summary>
    /// Appends the units and value of up to so many dynamic variables, and returns the response code.
    /// </summary>
    public static int ReadDynamic(DeviceCore device, ByteWriter response, int count)
    {
        bool stale = false;
        int end = VariableCode.Primary + count;
        for (int code = VariableCode.Primary; code < end && device.Variables.Find(code) is { } variable; code++)
        {
            stale |= WriteValue(variable.Sample(device.Now), response);
        }

        return stale ? CommandCode.UpdateFailure : HartCode.Success;
    }

    internal override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        9 => ReadWithStatus(request, response),
        1 => ReadDynamic(Device, response, 1),
        2 => ReadPercent(WriteLoopCurrent(response)),
        3 => ReadDynamic(Device, WriteLoopCurrent(response), VariableSet.DynamicCount),
        33 => ReadVariables(request, response),
        _ => ReadDynamic(Device, response, VariableSet.DynamicCount),
    };

    // Returns whether the value is stale.
    private static bool WriteValue(DeviceVariable? variable, ByteWriter response)
    {
        if (variable == null)
        {
            response.Byte(VariableCode.NotUsed).Real(float.NaN);
            return false;
        }

        variable.Write(response.Byte(variable.Units), variable.Reading);
        return variable.IsStale;
    }

    private ByteWriter WriteLoopCurrent(ByteWriter response) =>
        response.Real(Device.Variables.LoopCurrent is { } current ? current.Sample(Device.Now).Reading : float.NaN);

    private int ReadPercent(ByteWriter response)
    {
        response.Real(Device.Range.Percent());
        return Device.Variables.Primary.IsStale ? CommandCode.UpdateFailure : HartCode.Success;
    }

    private int ReadVariables(CommandReader request, ByteWriter response)
    {
        int count = request.Length < 4 ? request.Length : 4;
        if (6 * count > Device.ResponseRoom)
        {
            return HartCode.PayloadTooLong;
        }

        bool stale = false;
        for (int slot = 0; slot < count; slot++)
        {
            int code = request.Byte(slot);
            if (code > VariableCode.NotUsed)
            {
                return HartCode.InvalidSelection;
            }

            stale |= WriteValue(Device.Variables.Find(code)?.Sample(Device.Now), response.Byte(code));
        }

        return stale ? CommandCode.UpdateFailure : HartCode.Success;
    }

    private int ReadWithStatus(CommandReader request, ByteWriter response)
    {
        int asked = request.Length < MostSlots ? request.Length : MostSlots;
        int room = (Device.ResponseRoom - 5) / 8;
        int extendedStatusAt = response.Length++;
        long sampledAt = Device.Clock.Now;
        bool stale = false;
        for (int slot = 0; slot < asked && slot < room; slot++)
        {
            int code = request.Byte(slot);
            if (code > VariableCode.NotUsed)
            {
                return HartCode.InvalidSelection;
            }

            DeviceVariable? variable = Device.Variables.Find(code)?.Sample(Device.Now);
            response.Byte(code).Byte(variable == null ? 0 : variable.Settings[DeviceVariable.ClassAt]);
            if (slot == 0 && variable != null && Device.Actions?.TakeSample(variable) is { } sample)
            {
                variable.Write(response.Byte(variable.Units), sample.Value).Byte(sample.Status);
                sampledAt = sample.SampledAt;
                continue;
            }

            sampledAt -= slot == 0 && variable != null ? Time.Earlier(variable.Age(Device.Now), sampledAt) : 0;
            stale |= WriteValue(variable, response);
            response.Byte(variable == null ? VariableStatus.NotUsed : variable.Status);
        }

        response.Buffer[extendedStatusAt] = (byte)Device.Status.Extended;
        response.Integer(DeviceClock.TimeOfDay(sampledAt), 4);
        return asked > room ? CommandCode.Truncated : stale ? CommandCode.UpdateFailure : HartCode.Success;
    }
}
