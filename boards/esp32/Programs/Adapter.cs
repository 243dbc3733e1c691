using System.Device.Gpio;
using System.IO.Ports;
using WirelessHart.Device;
using WirelessHart.Esp32.Ports;

namespace WirelessHart.Esp32.Programs;

/// <summary>A process adapter: the mote, with a HART modem on the loop of up to eight wired instruments.</summary>
internal static class Adapter
{
    private const int ModemBitsPerSecond = 1200;

    private static void Main() => EventLoop.Run(() =>
    {
        var modem = SerialLine.OpenCom3(Settings.HostTxPin, Settings.HostRxPin, ModemBitsPerSecond, Parity.Odd);
        var carrier = new CarrierDetect(Settings.ModemCarrierPin);
        var port = new MaintenancePort(modem)
        {
            RequestToSend = OpenOutput(Settings.ModemRequestToSendPin, false),
            Clock = () => EventLoop.Now,
        };
        var adapter = new ProcessAdapter(port);

        // The first two numbers are placeholders. FieldComm Group assigns a product its own.
        var identity = new DeviceIdentity(0x60FF, 0xE0FD, Chip.ReadDeviceId()) { LongTag = "ESP32 adapter" };
        var instruments = new DeviceVariable(Quantity.Unclassified, Unit.None, 0, 8, () => adapter.Instruments);
        var device = new FieldDevice(
            identity, [instruments], port, adapter, new Locator(OpenOutput(Settings.LampPin, true)));
        var board = new Esp32Board(modem);
        var mote = new StandaloneMote(board.CreatePorts(), device);

        // The changes of the carrier came before the bytes that they held.
        CarrierDetect.Receiver onCarrier = adapter.OnCarrier;
        board.Serve(
            (buffer, offset, count, now) =>
            {
                carrier.Deliver(onCarrier);
                adapter.OnBytes(buffer, offset, count, now);
            },
            mote.OnRadioBytes,
            now =>
            {
                carrier.Deliver(onCarrier);
                return mote.Poll(now);
            });
    });

    private static Switch OpenOutput(int pin, bool activeHigh)
    {
        GpioPin line = new GpioController().OpenPin(pin, PinMode.Output);
        line.Write(!activeHigh);
        return active => line.Write(active == activeHigh);
    }
}
