using WirelessHart.Protocol;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Api;

/// <summary>Turns the four test commands (Serial API Guide 5.16 to 5.19) into records of the radio link.</summary>
internal sealed class RadioTests(NodeState state, NodeSettings settings, RadioUpdates updates)
{
    private const int Channels = 16;
    private const int LongestPacket = 125;
    private const int StepLength = 3;

    // Type, channels, repeats, power and number of steps.
    private const int TransmitHeadLength = 7;

    // Test types (Serial API Guide 7.19).
    private const int Packets = 0;
    private const int Wave = 2;
    private const int PacketsIfClear = 3;

    // The guide does not say how fast testRadioTx sends.
    private const int LegacyDelay = 10_000;

    public ResponseCode Start(ApiRequest request)
    {
        var body = new ByteWriter(TransmitHeadLength + 2 + (StepLength * ApiLimits.MaxTestSteps));
        bool receives = request.Command is ApiCommand.TestRadioRx or ApiCommand.TestRadioRxExt;
        ResponseCode code = request.Command switch
        {
            ApiCommand.TestRadioTxExt => Transmit(request, body),
            ApiCommand.TestRadioRxExt => Receive(request, body),
            _ => Legacy(request, receives, settings.Byte(Setting.TxPower), body),
        };
        RadioTest test = updates.Test;
        code = code != ResponseCode.Ok ? code
            : state.Current is not (MoteState.Idle or MoteState.RadioTest) ? ResponseCode.InvalidState
            : test.IsRunning ? ResponseCode.Busy
            : ResponseCode.Ok;
        if (code == ResponseCode.Ok)
        {
            state.Enter(MoteState.RadioTest);
            test.IsRunning = true;
            test.Type = receives ? RecordType.TestReceive : RecordType.TestTransmit;
            test.Body = body.ToArray();
            test.Good = receives ? 0 : test.Good;
            test.Failed = receives ? 0 : test.Failed;
            updates.Mark(RadioChanges.Test);
        }

        return code;
    }

    private static bool IsOneChannel(int mask) => mask != 0 && (mask & (mask - 1)) == 0;

    private static ResponseCode Legacy(ApiRequest request, bool receives, int power, ByteWriter body)
    {
        if (request.Length != 3)
        {
            return ResponseCode.InvalidLength;
        }

        int channel = request.Byte(0), amount = request.UInt16(1);
        if (receives)
        {
            body.Byte(channel).UInt16(amount).Byte(0);
        }
        else
        {
            body.Byte(amount == 0 ? Wave : Packets).UInt16(1 << (channel % Channels)).UInt16(amount).Byte(power)
                .UInt16(0).Byte(1).Byte(LongestPacket).UInt16(LegacyDelay);
        }

        return channel < Channels ? ResponseCode.Ok : ResponseCode.InvalidValue;
    }

    // Hosts written for motes before 1.1.2 send no station id, here and in Transmit.
    private static ResponseCode Receive(ApiRequest request, ByteWriter body)
    {
        if (request.Length is not (4 or 5))
        {
            return ResponseCode.InvalidLength;
        }

        int mask = request.UInt16(0), channel = 0;
        while (mask >> channel > 1)
        {
            channel++;
        }

        body.Byte(channel).UInt16(request.UInt16(2)).Byte(request.Length == 5 ? request.Byte(4) : 0);
        return IsOneChannel(mask) ? ResponseCode.Ok : ResponseCode.InvalidValue;
    }

    private static ResponseCode Transmit(ApiRequest request, ByteWriter body)
    {
        // The vendor's C library sends ten steps, however many count.
        int tail = request.Length - TransmitHeadLength, sent = tail / StepLength, steps = request.Byte(6);
        if (tail < 0 || tail % StepLength > 1 || (sent != steps && sent != ApiLimits.MaxTestSteps))
        {
            return ResponseCode.InvalidLength;
        }

        int type = request.Byte(0), channels = request.UInt16(1);
        bool packets = type is Packets or PacketsIfClear, hasStation = tail % StepLength == 1;
        bool valid = type <= PacketsIfClear && Parameters.IsValidPower(request.SByte(5))
            && (packets ? channels != 0 && steps is > 0 and <= ApiLimits.MaxTestSteps : IsOneChannel(channels));
        steps = packets ? steps : 0;
        for (int step = 0; step < steps && valid; step++)
        {
            valid = request.Byte(TransmitHeadLength + (StepLength * step)) is >= 2 and <= LongestPacket;
        }

        if (!valid)
        {
            return ResponseCode.InvalidValue;
        }

        body.Copy(request.Buffer, request.Offset, TransmitHeadLength - 1)
            .Byte(hasStation ? 1 : 0).Byte(hasStation ? request.Byte(request.Length - 1) : 0).Byte(steps)
            .Copy(request.Buffer, request.Offset + TransmitHeadLength, StepLength * steps);
        return ResponseCode.Ok;
    }
}
