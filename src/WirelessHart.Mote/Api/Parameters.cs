using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Api;

/// <summary>
/// The parameters that are settings of the node (Serial API Guide 5.7, 5.14 and 5.15). They have the same number and
/// layout in both places, so this only checks them.
/// </summary>
internal sealed class Parameters(NodeState state, NodeSettings settings, SettingsStore store, IBoard board)
{
    // What the radio module can do, in dBm.
    private const int LeastPower = -40;

    private const int LastPowerSource = 2;
    private const int LastPowerStatus = 4;
    private const int LastLockCode = 2;

    // The vendor's C library repeats the reserved word and the id of autojoin.
    private const int RepeatedHeadLength = 5;

    public static bool IsValidPower(int dbm) => dbm is >= LeastPower and <= RadioLink.MostPower;

    public ResponseCode Set(ApiParameter parameter, ApiRequest request)
    {
        if (parameter is not (ApiParameter.TxPower or ApiParameter.JoinDutyCycle or ApiParameter.BatteryLife
            or ApiParameter.HartDeviceStatus or ApiParameter.HartDeviceInfo or ApiParameter.EventMask
            or ApiParameter.WriteProtect or ApiParameter.Lock))
        {
            return ResponseCode.UnknownParameter;
        }

        // The vendor's C library leaves out the extended status.
        if (parameter == ApiParameter.HartDeviceStatus && request.Length == 1)
        {
            request.Buffer[request.Offset + request.Length++] = (byte)settings.Read(Setting.DeviceStatus);
        }

        ResponseCode code = Check(parameter, request);
        if (code == ResponseCode.Ok)
        {
            store.Apply((Setting)parameter, request.Buffer, request.Offset);
        }

        return code;
    }

    public ResponseCode Store(ApiParameter parameter, ApiRequest request)
    {
        if (parameter == ApiParameter.AutoJoin && request.Length == RepeatedHeadLength + 1)
        {
            request.Skip(RepeatedHeadLength);
        }

        ResponseCode code = IsStored(parameter) ? Check(parameter, request) : ResponseCode.UnknownParameter;
        code = code != ResponseCode.Ok ? code
            : board.IsSupplyLow ? ResponseCode.LowVoltage
            : store.Save((Setting)parameter, request.Buffer, request.Offset) ? ResponseCode.Ok
            : ResponseCode.WriteFailed;

        // What a join rests on cannot change under it.
        bool mustWait = state.Current is not (MoteState.Idle or MoteState.PromiscuousListen) && parameter
            is ApiParameter.MacAddress or ApiParameter.JoinKey or ApiParameter.NetworkId or ApiParameter.PowerInfo;
        if (code == ResponseCode.Ok && (request.Flags & ApiHeader.WriteRam) != 0 && !mustWait)
        {
            store.Apply((Setting)parameter, request.Buffer, request.Offset);
        }

        return code;
    }

    public ResponseCode Load(ApiParameter parameter, ApiRequest request, ByteWriter response)
    {
        if (parameter == ApiParameter.AutoJoin && request.Length == RepeatedHeadLength)
        {
            request.Skip(RepeatedHeadLength);
            response.Byte((int)parameter);
        }

        ResponseCode code = !IsStored(parameter) ? ResponseCode.UnknownParameter
            : parameter == ApiParameter.JoinKey ? ResponseCode.AccessDenied
            : request.Length != 0 ? ResponseCode.InvalidLength
            : store.Damaged ? ResponseCode.ReadFailed
            : ResponseCode.Ok;
        if (code == ResponseCode.Ok)
        {
            store.Stored.CopyTo((Setting)parameter, response);
        }

        return code;
    }

    private static bool IsStored(ApiParameter parameter) => parameter
        is (>= ApiParameter.MacAddress and <= ApiParameter.PowerInfo)
        or (>= ApiParameter.Ttl and <= ApiParameter.OtapLockout)
        or (>= ApiParameter.HrCounterMode and <= ApiParameter.JoinShedTime);

    private static ResponseCode Check(ApiParameter parameter, ApiRequest value)
    {
        if (value.Length != NodeSettings.LengthOf((Setting)parameter))
        {
            return ResponseCode.InvalidLength;
        }

        bool valid = parameter switch
        {
            ApiParameter.TxPower => IsValidPower(value.SByte(0)),
            ApiParameter.PowerInfo => value.Byte(0) <= LastPowerSource,
            ApiParameter.BatteryLife => value.Byte(2) <= LastPowerStatus,
            ApiParameter.Lock => value.Byte(0) <= LastLockCode,
            ApiParameter.Ttl => value.Byte(0) > 0,
            ApiParameter.WriteProtect or ApiParameter.OtapLockout or ApiParameter.HrCounterMode or ApiParameter.AutoJoin
                or ApiParameter.HartCompliantMode or ApiParameter.EuCompliantMode => value.Byte(0) <= 1,
            _ => true,
        };
        return valid ? ResponseCode.Ok : ResponseCode.InvalidValue;
    }
}
