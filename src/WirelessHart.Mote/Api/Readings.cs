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

        float celsius = board.Temperature;
        celsius = float.IsNaN(celsius) ? radioStatus.Temperature / 4f : celsius;
        celsius = celsius < sbyte.MinValue ? sbyte.MinValue : celsius > sbyte.MaxValue ? sbyte.MaxValue : celsius;

        // Counted in 255ths from −128 °C, so that the fraction is never negative.
        int steps = (int)((celsius + 128) * 255);
        long uptime = scheduler.Now - core.StartedAt;
        response.Integer(Millicoulombs(uptime), 4).Integer(uptime / Time.Second, 4)
            .Byte((steps / 255) - 128).Byte(steps % 255);
    }

    // The module's fast clock and UART are on whenever the processor is awake. Its own processor is left out.
    private long Millicoulombs(long uptime)
    {
        const int AsleepCurrent = Currents.ProcessorLightSleep + Currents.ModuleAsleep;
        const int LinkCurrent = Currents.ModuleAsleep + Currents.ModuleFastClock + Currents.ModuleUart;
        var timed = board as ITimedBoard;
        long asleep = (timed != null ? timed.TimeAsleep : 0) / Time.Millisecond;
        long running = (timed != null ? timed.TimeRunning : 0) / Time.Millisecond;
        int power = (settings.Byte(Setting.TxPower) ^ 0x80) - 0x80;
        long nanocoulombs = (asleep * AsleepCurrent)
            + (((uptime / Time.Millisecond) - asleep) * (Currents.ProcessorWaiting + LinkCurrent))
            + (running * (Currents.ProcessorRunning - Currents.ProcessorWaiting))
            + (radioStatus.TransmitTime / Time.Millisecond * Currents.Sending(power))
            + (radioStatus.ReceiveTime / Time.Millisecond * Currents.Receiving);
        return nanocoulombs / 1_000_000;
    }
}
