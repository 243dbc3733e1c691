using WirelessHart.Mote.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Commands;
using WirelessHart.Stack.Join;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Api;

/// <summary>
/// Leads each request to its handler, and serves those that change the mote's state (Serial API Guide 5).
/// </summary>
internal sealed class ApiCommands(
    NodeState state, SettingsStore store, Membership membership, Departure departure, WirelessCommands wireless,
    IBoard board, MoteCore core, ScratchpadFile scratchpad, BoardWatch watch, Sending sending, Services services,
    Parameters parameters, Readings readings, RadioTests radioTests)
{
    private const int ReservedLength = 4;

    /// <summary>Carries out a request, and appends the payload of its response.</summary>
    public ResponseCode Serve(ApiRequest request, ByteWriter response)
    {
        ApiCommand command = request.Command;
        bool whole = request.IsWhole;
        if (command == ApiCommand.Send && whole && !core.IsZeroized)
        {
            return sending.Send(request);
        }

        // The vendor's C library drops a response that lacks the parameter id, even an error.
        var parameter = (ApiParameter)0;
        if (command is >= ApiCommand.SetParameter and <= ApiCommand.GetNVParameter)
        {
            request.Skip(command >= ApiCommand.SetNVParameter ? ReservedLength : 0);
            whole &= request.Length > 0;
            parameter = (ApiParameter)(request.Length > 0 ? request.Byte(0) : 0);
            request.Skip(1);
            response.Byte((int)parameter);

            // Both of its libraries want a second byte here.
            if (command == ApiCommand.SetNVParameter && parameter == ApiParameter.AutoJoin)
            {
                response.Byte((int)parameter);
            }
        }

        int start = response.Length;
        ResponseCode code = !whole ? ResponseCode.InvalidLength
            : core.IsZeroized && command is not (ApiCommand.GetParameter or ApiCommand.Reset or ApiCommand.Zeroize)
                ? ResponseCode.AccessDenied
            : Run(request, parameter, response);
        response.Length = code == ResponseCode.Ok ? response.Length : start;
        watch.ReviewAlarms();
        return code;
    }

    private ResponseCode HartPayload(ApiRequest request, ByteWriter response)
    {
        if (request.Length <= CommandReader.HeaderLength || request.Byte(0) != request.Length - 1)
        {
            return ResponseCode.InvalidLength;
        }

        // The host is to serve whatever the mote does not (Serial API Guide 5.8).
        if (!wireless.Implements(request.UInt16(1)))
        {
            return ResponseCode.InvalidValue;
        }

        int lengthAt = response.Length;
        wireless.ExecuteFromPort(
            request.Buffer, request.Offset + 1, request.Length - 1, response.Byte(0), ApiHeader.MaxSentFrame);
        response.Buffer[lengthAt] = (byte)(response.Length - lengthAt - 1);
        return ResponseCode.Ok;
    }

    private ResponseCode Run(ApiRequest request, ApiParameter parameter, ByteWriter response) => request.Command switch
    {
        ApiCommand.SetParameter when parameter == ApiParameter.Service => services.Set(request, response),
        ApiCommand.SetParameter => parameters.Set(parameter, request),
        ApiCommand.GetParameter when parameter == ApiParameter.Service => services.Get(request, response),
        ApiCommand.GetParameter => readings.Get(parameter, request, response),
        ApiCommand.SetNVParameter => parameters.Store(parameter, request),
        ApiCommand.GetNVParameter => parameters.Load(parameter, request, response),
        ApiCommand.HartPayload => HartPayload(request, response),
        ApiCommand.TestRadioTx or ApiCommand.TestRadioRx or ApiCommand.TestRadioTxExt or ApiCommand.TestRadioRxExt =>
            radioTests.Start(request),
        ApiCommand.FileOpen => scratchpad.Open(request, response),
        ApiCommand.FileRead => scratchpad.Read(request, response),
        ApiCommand.FileWrite => scratchpad.Write(request, response),
        ApiCommand.Zeroize => Zeroize(request),
        ApiCommand.Join or ApiCommand.Search or ApiCommand.Disconnect or ApiCommand.Reset or ApiCommand.LowPowerSleep
            or ApiCommand.ClearNV => request.Length == 0 ? Act(request.Command) : ResponseCode.InvalidLength,
        _ => ResponseCode.UnknownCommand,
    };

    private ResponseCode Act(ApiCommand command)
    {
        switch (command)
        {
            case ApiCommand.Join when state.Current is MoteState.Idle or MoteState.PromiscuousListen:
                return membership.StartJoining() ? ResponseCode.Ok : ResponseCode.IncompleteJoinInfo;
            case ApiCommand.Search when state.Current is MoteState.Idle or MoteState.PromiscuousListen:
                membership.StartListening();
                return ResponseCode.Ok;
            case ApiCommand.Disconnect when state.Current is MoteState.Connected or MoteState.Operational:
                departure.Start();
                return ResponseCode.Ok;
            case ApiCommand.Reset:
                core.Reset();
                return ResponseCode.Ok;
            case ApiCommand.LowPowerSleep:
                core.Sleep();
                return ResponseCode.Ok;
            case ApiCommand.ClearNV:
                return board.IsSupplyLow ? ResponseCode.LowVoltage
                    : store.Erase() && scratchpad.Erase() ? ResponseCode.Ok
                    : ResponseCode.WriteFailed;
            default:
                return ResponseCode.InvalidState;
        }
    }

    private ResponseCode Zeroize(ApiRequest request) =>
        request.Length != 4 ? ResponseCode.InvalidLength
        : request.Integer(0, 4) != ApiLimits.ZeroizePassword ? ResponseCode.InvalidValue
        : core.Zeroize() & scratchpad.Erase() ? ResponseCode.Ok
        : ResponseCode.EraseFailed;
}
