using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Api;

/// <summary>getParameter (Serial API Guide 5.6).</summary>
internal static class Readings
{
    // The guide does not say which version it describes.
    private const int ApiVersion = 4;

    // The vendor's models have other numbers.
    private const int HardwareModel = 0;

    // The guide's last feature came with the vendor's 1.2, and hosts may compare.
    private const int MajorVersion = 1;
    private const int MinorVersion = 2;

    // Round figures for an nRF52840 at full power. The processor that runs this code is not counted.
    private const int TransmitMilliamperes = 15;
    private const int ReceiveMilliamperes = 5;

    /// <summary>
    /// Whether the value needs the radio module's latest counts, and is left to <see cref="WriteMeasured"/>.
    /// </summary>
    public static bool IsMeasured(ApiParameter parameter) =>
        parameter is ApiParameter.Charge or ApiParameter.TestRadioRxStats;

    public static ResponseCode Get(Notifications mote, ApiParameter parameter, ApiRequest request, ByteWriter response)
    {
        WirelessNode node = mote.Core.Node;
        switch (parameter)
        {
            case ApiParameter.TxPower or ApiParameter.JoinDutyCycle or ApiParameter.Lock:
                node.Settings.CopyTo((Setting)parameter, response);
                break;
            case ApiParameter.MoteInfo:
                response.Byte(ApiVersion).Integer(mote.Core.Ports.Board.SerialNumber, 8).Byte(HardwareModel)
                    .Byte(ModuleIdentity.HardwareRevision).Byte(MajorVersion).Byte(MinorVersion).Byte(0)
                    .UInt16(ModuleIdentity.SoftwareRevision);
                break;
            case ApiParameter.NetworkInfo:
                response.Integer(node.Settings.LongAddress, 8).UInt16(node.Link.Nickname)
                    .UInt16(node.Clock.IsSet ? node.Link.NetworkId : (int)node.Settings.Read(Setting.NetworkId));
                break;
            case ApiParameter.MoteStatus:
                mote.ReviewAlarms();
                response.Byte((int)node.State).Byte(0).UInt16(mote.Changes).Byte(node.Router.CountParents())
                    .Int32((int)mote.Alarms).Byte(node.Settings.Byte(Setting.WriteProtect));
                break;
            case ApiParameter.Time:
                NetworkTime.Write(node.Clock, node.Now, response);
                break;
            case ApiParameter.Charge or ApiParameter.TestRadioRxStats:
                break;
            default:
                return ResponseCode.UnknownParameter;
        }

        return request.Length == 0 ? ResponseCode.Ok : ResponseCode.InvalidLength;
    }

    public static void WriteMeasured(MoteCore core, ApiParameter parameter, ByteWriter response)
    {
        RadioDriver radio = core.Node.Radio;
        if (parameter == ApiParameter.TestRadioRxStats)
        {
            response.UInt16(radio.Test.Good).UInt16(radio.Test.Failed);
            return;
        }

        long charge = (radio.Status.TransmitTime * TransmitMilliamperes)
            + (radio.Status.ReceiveTime * ReceiveMilliamperes);
        float celsius = core.Ports.Board.Temperature;
        celsius = float.IsNaN(celsius) ? radio.Status.Temperature / 4f : celsius;
        celsius = celsius < sbyte.MinValue ? sbyte.MinValue : celsius > sbyte.MaxValue ? sbyte.MaxValue : celsius;

        // Counted in 255ths from −128 °C, so that the fraction is never negative.
        int steps = (int)((celsius + 128) * 255);
        response.Integer(charge / Time.Second, 4).Integer((core.Node.Now - core.StartedAt) / Time.Second, 4)
            .Byte((steps / 255) - 128).Byte(steps % 255);
    }
}
