using WirelessHart.Mote.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Api;

/// <summary>getParameter (Serial API Guide 5.6).</summary>
internal sealed class Readings(
    Scheduler scheduler, NodeState state, NetworkClock clock, NodeSettings settings, RadioUpdates updates,
    RadioStatus radioStatus, LinkSettings linkSettings, GraphPeers graphPeers, IBoard board, MoteCore core,
    Notifications notifications, BoardWatch watch)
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

    public ResponseCode Get(ApiParameter parameter, ApiRequest request, ByteWriter response)
    {
        switch (parameter)
        {
            case ApiParameter.TxPower or ApiParameter.JoinDutyCycle or ApiParameter.Lock:
                settings.CopyTo((Setting)parameter, response);
                break;
            case ApiParameter.MoteInfo:
                response.Byte(ApiVersion).Integer(board.SerialNumber, 8).Byte(HardwareModel)
                    .Byte(ModuleIdentity.HardwareRevision).Byte(MajorVersion).Byte(MinorVersion).Byte(0)
                    .UInt16(ModuleIdentity.SoftwareRevision);
                break;
            case ApiParameter.NetworkInfo:
                response.Integer(settings.LongAddress, 8).UInt16(linkSettings.Nickname)
                    .UInt16(clock.IsSet ? linkSettings.NetworkId : (int)settings.Read(Setting.NetworkId));
                break;
            case ApiParameter.MoteStatus:
                watch.ReviewAlarms();
                response.Byte((int)state.Current).Byte(0).UInt16(notifications.Changes).Byte(graphPeers.CountParents())
                    .Int32((int)notifications.Alarms).Byte(settings.Byte(Setting.WriteProtect));
                break;
            case ApiParameter.Time:
                NetworkTime.Write(clock, scheduler.Now, response);
                break;
            case ApiParameter.Charge or ApiParameter.TestRadioRxStats:
                break;
            default:
                return ResponseCode.UnknownParameter;
        }

        return request.Length == 0 ? ResponseCode.Ok : ResponseCode.InvalidLength;
    }

    public void WriteMeasured(ApiParameter parameter, ByteWriter response)
    {
        if (parameter == ApiParameter.TestRadioRxStats)
        {
            response.UInt16(updates.Test.Good).UInt16(updates.Test.Failed);
            return;
        }

        long charge = (radioStatus.TransmitTime * TransmitMilliamperes)
            + (radioStatus.ReceiveTime * ReceiveMilliamperes);
        float celsius = board.Temperature;
        celsius = float.IsNaN(celsius) ? radioStatus.Temperature / 4f : celsius;
        celsius = celsius < sbyte.MinValue ? sbyte.MinValue : celsius > sbyte.MaxValue ? sbyte.MaxValue : celsius;

        // Counted in 255ths from −128 °C, so that the fraction is never negative.
        int steps = (int)((celsius + 128) * 255);
        response.Integer(charge / Time.Second, 4).Integer((scheduler.Now - core.StartedAt) / Time.Second, 4)
            .Byte((steps / 255) - 128).Byte(steps % 255);
    }
}
