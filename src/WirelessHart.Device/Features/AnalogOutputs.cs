using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>A loop current and up to three more analog channels: commands 40, 45, 46, 60-70 and 100.</summary>
/// <param name="outputs">
/// The first is the loop current and follows the primary variable; the next the secondary, and so on.
/// </param>
public sealed class AnalogOutputs(params AnalogOutput[] outputs) : DeviceFeature, IAnalogOutputs
{
    private const int Multidrop = 11;
    private const int InvalidFunction = 13;
    private const int InvalidChannel = 15;
    private const int InvalidRangeUnits = 28;

    internal AnalogOutput Loop => outputs[0];

    internal AnalogOutput[] Outputs => outputs;

    int IAnalogOutputs.LoopAlarmCode => Loop.AlarmCode;

    internal override ushort[] Commands =>
    [
        40, 4, 4, Protected,
        45, 4, 4, Configures,
        46, 4, 4, Configures,
        60, 1, 10, Reads,
        61, 0, 25, Reads,
        62, 1, 24, Reads,
        63, 1, 17, Reads,
        64, 5, 5, Configures,
        65, 10, 10, Configures,
        66, 6, 6, Protected,
        67, 6, 6, Configures,
        68, 6, 6, Configures,
        69, 2, 2, Configures,
        70, 1, 18, Reads,
        100, 1, 1, Configures,
    ];

    void IAnalogOutputs.Refresh(long now) => Poll(now);

    internal override void Attach()
    {
        if (outputs.Length == 0 || outputs.Length > VariableSet.DynamicCount
            || outputs.Length > Device.Variables.Declared.Length)
        {
            throw new ArgumentException("There can be one to four analog outputs, and each needs a variable.");
        }

        for (int channel = 0; channel < outputs.Length; channel++)
        {
            outputs[channel].Attach(Device, channel);
        }

        Device.Analog = this;
        Device.Identity.LoopEnabled = true;
        Quantity quantity = Loop.Units == Unit.Milliampere ? Quantity.Current : Quantity.Voltage;
        VariableSet variables = Device.Variables;
        variables.LoopCurrent = variables.Standard(VariableCode.LoopCurrent, quantity, Loop.Units, Loop.Update);
    }

    internal override void Apply()
    {
        foreach (AnalogOutput output in outputs)
        {
            output.Apply();
        }

        Device.Variables.LoopCurrent!.Forget();
    }

    internal override void Restart()
    {
        foreach (AnalogOutput output in outputs)
        {
            output.Fixed = float.NaN;
        }
    }

    internal override long Poll(long now)
    {
        long deadline = Time.Never;
        foreach (AnalogOutput output in outputs)
        {
            output.Update();
            if (output.IsContinuous && output.Range.Variable is { } variable)
            {
                deadline = Time.Earlier(deadline, Periods.Next(now, variable.AcquisitionPeriod));
            }
        }

        return deadline;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        switch (request.Number)
        {
            case 40:
                float level = request.Real(0);
                request.Echo(response, 4);
                return float.IsNaN(level) ? HartCode.TooLarge : Fix(Loop, level == 0 ? float.NaN : level);
            case 45 or 46:
                request.Echo(response, 4);
                return Loop.IsParked ? Multidrop : Loop.Trim(request.Number == 46, request.Real(0));
            case 61:
                return ProcessCommands.ReadDynamic(Device, Loop.WriteLevel(response), VariableSet.DynamicCount);
            case 62:
                return ReadLevels(request, response);
            case 100:
                return request.Byte(0) is AnalogOutput.AlarmHigh or AnalogOutput.AlarmLow or AnalogOutput.AlarmHold
                    ? request.Keep(response, 0, Loop.Settings, AnalogOutput.AlarmAt, 1)
                    : HartCode.InvalidSelection;
            default:
                return request.Byte(0) < outputs.Length ? HandleChannel(outputs[request.Byte(0)], request, response)
                    : request.Number is >= 65 and <= 69 ? InvalidChannel
                    : HartCode.InvalidSelection;
        }
    }

    private static int Warning(AnalogOutput output) =>
        output.Range.Variable is { IsStale: true } ? CommandCode.UpdateFailure : HartCode.Success;

    private int HandleChannel(AnalogOutput output, CommandReader request, ByteWriter response)
    {
        switch (request.Number)
        {
            case 60:
                output.WriteLevel(response.Byte(request.Byte(0))).Real(output.Range.Percent());
                return Warning(output);
            case 63:
                output.Range.Describe(response.Byte(request.Byte(0)).Byte(output.AlarmCode))
                    .Copy(output.Settings, AnalogOutput.DampingAt, 4).Byte(0);
                return HartCode.Success;
            case 64:
                request.Keep(response, 1, output.Settings, AnalogOutput.DampingAt, 4);
                return Fields.CheckRange(request.Real(1), 0, VariableSet.MostDamping);
            case 65:
                return output.Range.WriteRange(request, response, 1, InvalidRangeUnits);
            case 69:
                return output.Range.WriteFunction(request, response, 1, InvalidFunction);
            case 70:
                response.Byte(request.Byte(0)).Byte((int)output.Units)
                    .Real(output.UpperEndpoint).Real(output.LowerEndpoint)
                    .Real(output.UpperLimit).Real(output.LowerLimit);
                return HartCode.Success;
            default:
                // 66-68. NaN ends the fixed mode whatever the units.
                float level = request.Real(2);
                request.Echo(response, 6);
                return request.Byte(1) != (int)output.Units && !(request.Number == 66 && float.IsNaN(level))
                    ? CommandCode.InvalidUnits
                    : request.Number == 66 ? Fix(output, level)
                    : output.IsParked ? Multidrop
                    : output.Trim(request.Number == 68, level);
        }
    }

    private int Fix(AnalogOutput output, float level)
    {
        int code = output.IsParked ? Multidrop
            : float.IsNaN(level) ? HartCode.Success
            : Fields.CheckRange(level, output.LowerLimit, output.UpperLimit);
        if (code == HartCode.Success)
        {
            output.Fixed = level;
            output.Update();
            Device.Variables.LoopCurrent!.Forget();
        }

        return code;
    }

    // An older master may name fewer than four channels; the rest repeat its first (SPEC-151 7.30.1).
    private int ReadLevels(CommandReader request, ByteWriter response)
    {
        int code = HartCode.Success;
        for (int slot = 0; slot < 4; slot++)
        {
            int channel = request.Byte(slot < request.Length ? slot : 0);
            if (channel >= outputs.Length)
            {
                return HartCode.InvalidSelection;
            }

            outputs[channel].WriteLevel(response.Byte(channel));
            code |= Warning(outputs[channel]);
        }

        return code;
    }
}
