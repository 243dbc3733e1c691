using WirelessHart.Device;
using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Device.Guide;

// The instrument of docs/field-device.md. It lies here so that it is compiled for both runtimes.
public static class Tank
{
    public static FieldDevice Create(VariableReader level, VariableReader temperature)
    {
        var identity = new DeviceIdentity(manufacturer: 0x60FF, deviceType: 0xE0FF, deviceId: 42)
        {
            Tag = "LT-101",
            LongTag = "Feed tank level",
        };
        var device = new FieldDevice(
            identity,
            [
                new DeviceVariable(Quantity.Length, Unit.Metre, lowerLimit: 0, upperLimit: 12, level),
                new DeviceVariable(Quantity.Temperature, Unit.Celsius, lowerLimit: -40, upperLimit: 85, temperature),
            ],
            new CondensedStatus(),
            new Trends(1));
        device.PublishEvery(8 * Time.Second);
        return device;
    }
}
