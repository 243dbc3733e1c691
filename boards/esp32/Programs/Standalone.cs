using System.Device.Gpio;
using System.IO.Ports;
using WirelessHart.Device;
using WirelessHart.Esp32.Ports;

namespace WirelessHart.Esp32.Programs;

/// <summary>A whole instrument: the mote with the field device linked in, and a HART modem on the host UART.</summary>
internal static class Standalone
{
    private const int ModemBitsPerSecond = 1200;

    private static void Main() => EventLoop.Run(() =>
    {
        var modem = SerialLine.OpenCom3(Settings.HostTxPin, Settings.HostRxPin, ModemBitsPerSecond, Parity.Odd);
        GpioPin carrier = new GpioController().OpenPin(Settings.ModemCarrierPin, PinMode.InputPullDown);
        var port = new MaintenancePort(modem)
        {
            RequestToSend = OpenRequestToSend(Settings.ModemRequestToSendPin),
            CarrierDetect = () => carrier.Read() == PinValue.High,
            Clock = () => EventLoop.Now,
        };
        var board = new Esp32Board(modem);
        if (Settings.StandaloneSleeps)
        {
            board.AllowSleep(carrier);
        }

        var sample = new SampleBoard(port);
        var mote = new StandaloneMote(board.CreatePorts(), sample.Device);
        SampleBoard.HostPoll poll = mote.Poll;
        board.Serve(mote.OnHostBytes, mote.OnRadioBytes, now => sample.Poll(now, poll));
    });

    private static Switch? OpenRequestToSend(int pin)
    {
        if (pin == Settings.NoPin)
        {
            return null;
        }

        GpioPin line = new GpioController().OpenPin(pin, PinMode.Output);
        line.Write(PinValue.High);
        return sending => line.Write(sending ? PinValue.Low : PinValue.High);
    }
}
