using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;

namespace WirelessHart.Mote.Api;

/// <summary>
/// Leads each request to its handler, and serves those that change the mote's state (Serial API Guide 5).
/// </summary>
internal sealed class ApiCommands(MoteCore core, Notifications notifications)
{
    private const int ReservedLength = 4;

    /// <summary>Carries out a request, and appends the payload of its response.</summary>
    public ResponseCode Serve(ApiRequest request, ByteWriter response)
    {
        ApiCommand command = request.Command;
        bool whole = request.IsWhole;
        if (command == ApiCommand.Send && whole && !core.IsZeroized)
        {
            return Sending.Send(core.Node, request);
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
        notifications.ReviewAlarms();
        return code;
    }

    private static ResponseCode HartPayload(WirelessNode node, ApiRequest request, ByteWriter response)
    {
        if (request.Length <= CommandReader.HeaderLength || request.Byte(0) != request.Length - 1)
        {
            return ResponseCode.InvalidLength;
        }

        if (!CommandNumber.IsWireless(request.UInt16(1)))
        {
            return ResponseCode.InvalidValue;
        }

        int lengthAt = response.Length;
        Origin origin = node.IsJoined ? Origin.PortJoined : Origin.PortUnjoined;
        node.Commands.Execute(
            origin, request.Buffer, request.Offset + 1, request.Length - 1, response.Byte(0), ApiHeader.MaxSentFrame);
        response.Buffer[lengthAt] = (byte)(response.Length - lengthAt - 1);
        return ResponseCode.Ok;
    }

    private ResponseCode Run(ApiRequest request, ApiParameter parameter, ByteWriter response) => request.Command switch
    {
        ApiCommand.SetParameter when parameter == ApiParameter.Service => Services.Set(core.Node, request, response),
        ApiCommand.SetParameter => Parameters.Set(core.Node, parameter, request),
        ApiCommand.GetParameter when parameter == ApiParameter.Service => Services.Get(core.Node, request, response),
        ApiCommand.GetParameter => Readings.Get(notifications, parameter, request, response),
        ApiCommand.SetNVParameter => Parameters.Store(core, parameter, request),
        ApiCommand.GetNVParameter => Parameters.Load(core.Node, parameter, request, response),
        ApiCommand.HartPayload => HartPayload(core.Node, request, response),
        ApiCommand.TestRadioTx or ApiCommand.TestRadioRx or ApiCommand.TestRadioTxExt or ApiCommand.TestRadioRxExt =>
            RadioTests.Start(core.Node, request),
        ApiCommand.FileOpen => notifications.File.Open(request, response),
        ApiCommand.FileRead => notifications.File.Read(request, response),
        ApiCommand.FileWrite => notifications.File.Write(request, response),
        ApiCommand.Zeroize => Zeroize(request),
        ApiCommand.Join or ApiCommand.Search or ApiCommand.Disconnect or ApiCommand.Reset or ApiCommand.LowPowerSleep
            or ApiCommand.ClearNV => request.Length == 0 ? Act(request.Command) : ResponseCode.InvalidLength,
        _ => ResponseCode.UnknownCommand,
    };

    private ResponseCode Act(ApiCommand command)
    {
        WirelessNode node = core.Node;
        switch (command)
        {
            case ApiCommand.Join when node.State is MoteState.Idle or MoteState.PromiscuousListen:
                return node.Membership.StartJoining() ? ResponseCode.Ok : ResponseCode.IncompleteJoinInfo;
            case ApiCommand.Search when node.State is MoteState.Idle or MoteState.PromiscuousListen:
                node.Membership.StartListening();
                return ResponseCode.Ok;
            case ApiCommand.Disconnect when node.State is MoteState.Connected or MoteState.Operational:
                node.Membership.Disconnect();
                return ResponseCode.Ok;
            case ApiCommand.Reset:
                core.Reset();
                return ResponseCode.Ok;
            case ApiCommand.LowPowerSleep:
                core.Sleep();
                return ResponseCode.Ok;
            case ApiCommand.ClearNV:
                return core.Ports.Board.IsSupplyLow ? ResponseCode.LowVoltage
                    : node.Store.Erase() && notifications.File.Erase() ? ResponseCode.Ok
                    : ResponseCode.WriteFailed;
            default:
                return ResponseCode.InvalidState;
        }
    }

    private ResponseCode Zeroize(ApiRequest request) =>
        request.Length != 4 ? ResponseCode.InvalidLength
        : request.Integer(0, 4) != ApiLimits.ZeroizePassword ? ResponseCode.InvalidValue
        : core.Zeroize() & notifications.File.Erase() ? ResponseCode.Ok
        : ResponseCode.EraseFailed;
}
