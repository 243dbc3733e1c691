using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Api;

/// <summary>
/// The parameters that are settings of the node (Serial API Guide 5.7, 5.14 and 5.15). They have the same number and
/// layout in both places, so this only checks them.
/// </summary>
internal static class Parameters
{
    // What the radio module can do, in dBm.
    private const int LeastPower = -40;
    private const int MostPower = 8;

    private const int LastPowerSource = 2;
    private const int LastPowerStatus = 4;
    private const int LastLockCode = 2;

    // The vendor's C library repeats the reserved word and the id of autojoin.
    private const int RepeatedHeadLength = 5;

    public static bool IsValidPower(int dbm) => dbm is >= LeastPower and <= MostPower;

    public static ResponseCode Set(WirelessNode node, ApiParameter parameter, ApiRequest request)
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
            request.Buffer[request.Offset + request.Length++] = (byte)node.Settings.Read(Setting.DeviceStatus);
        }

        ResponseCode code = Check(parameter, request);
        if (code == ResponseCode.Ok)
        {
            node.Store.Apply((Setting)parameter, request.Buffer, request.Offset);
        }

        return code;
    }

    public static ResponseCode Store(MoteCore core, ApiParameter parameter, ApiRequest request)
    {
        if (parameter == ApiParameter.AutoJoin && request.Length == RepeatedHeadLength + 1)
        {
            request.Skip(RepeatedHeadLength);
        }

        WirelessNode node = core.Node;
        ResponseCode code = IsStored(parameter) ? Check(parameter, request) : ResponseCode.UnknownParameter;
        code = code != ResponseCode.Ok ? code
            : core.Ports.Board.IsSupplyLow ? ResponseCode.LowVoltage
            : node.Store.Save((Setting)parameter, request.Buffer, request.Offset) ? ResponseCode.Ok
            : ResponseCode.WriteFailed;

        // What a join rests on cannot change under it.
        bool mustWait = node.State is not (MoteState.Idle or MoteState.PromiscuousListen) && parameter
            is ApiParameter.MacAddress or ApiParameter.JoinKey or ApiParameter.NetworkId or ApiParameter.PowerInfo;
        if (code == ResponseCode.Ok && (request.Flags & ApiHeader.WriteRam) != 0 && !mustWait)
        {
            node.Store.Apply((Setting)parameter, request.Buffer, request.Offset);
        }

        return code;
    }

    public static ResponseCode Load(WirelessNode node, ApiParameter parameter, ApiRequest request, ByteWriter response)
    {
        if (parameter == ApiParameter.AutoJoin && request.Length == RepeatedHeadLength)
        {
            request.Skip(RepeatedHeadLength);
            response.Byte((int)parameter);
        }

        ResponseCode code = !IsStored(parameter) ? ResponseCode.UnknownParameter
            : parameter == ApiParameter.JoinKey ? ResponseCode.AccessDenied
            : request.Length != 0 ? ResponseCode.InvalidLength
            : node.Store.Damaged ? ResponseCode.ReadFailed
            : ResponseCode.Ok;
        if (code == ResponseCode.Ok)
        {
            node.Store.Stored.CopyTo((Setting)parameter, response);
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
