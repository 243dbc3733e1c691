using System.Device.Adc;
using WirelessHart.Device;
using WirelessHart.Esp32.Ports;
using WirelessHart.Protocol;

namespace WirelessHart.Esp32;

/// <summary>An instrument that needs no parts: the level on an analog pin, and the time since it started.</summary>
internal static class SampleInstrument
{
    // Placeholders. FieldComm Group assigns a product its own.
    private const int Manufacturer = 0x60FF;
    private const int DeviceType = 0xE0FF;

    /// <summary>GPIO 34.</summary>
    private const int AnalogChannel = 6;

    private const long Hour = 3600 * Time.Second;

    public static FieldDevice Create(params DeviceFeature[] features)
    {
        AdcChannel input = new AdcController().OpenChannel(AnalogChannel);
        var device = new FieldDevice(
            new DeviceIdentity(Manufacturer, DeviceType, Chip.ReadDeviceId()) { LongTag = "ESP32 sample" },
            [
                new(Quantity.Unclassified, Unit.Percent, 0, 100, () => (float)(100 * input.ReadRatio())),
                new(Quantity.Time, Unit.Hour, 0, 1_000_000, () => (float)EventLoop.Now / Hour),
            ],
            features);
        device.PublishEvery(8 * Time.Second);
        return device;
    }
}
