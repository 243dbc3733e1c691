using WirelessHart.Device;
using WirelessHart.PortableTests.Support;

namespace WirelessHart.PortableTests.Device.Rigs;

/// <summary>What a <see cref="FieldDevice"/> under test is wired to. It outlives the device's power cuts.</summary>
internal sealed class Instrument
{
    public readonly RecordingUart Line = new();

    public float Temperature = 25;
    public float Pressure = 100;
    public float Flow = 10;
    public int Readings;
    public float Loop;
    public float Voltage;
    public bool Lamp;
    public bool Carrier;

    /// <summary>One variable and no optional feature.</summary>
    public bool Plain;

    public FieldDevice Device = null!;
    public DeviceVariable Setpoint = null!;
    public MaintenancePort Port = null!;
    public Locator Locator = null!;

    public FieldDevice Build()
    {
        var identity = new DeviceIdentity(0x00F9, 0xF982, 0x123456)
        {
            DeviceRevision = 2,
            Tag = "HART",
            LongTag = "Tank",
        };
        var temperature = new DeviceVariable(Quantity.Temperature, Unit.Celsius, -50, 150, ReadTemperature);
        if (Plain)
        {
            return Device = new FieldDevice(identity, [temperature]);
        }

        Setpoint = new DeviceVariable(Quantity.Pressure, Unit.Bar, 0, 10, null);
        Port = new MaintenancePort(Line) { RequestToSend = active => Carrier = active };
        Locator = new Locator(active => Lamp = active);
        var volts = new AnalogOutput(level => Voltage = level)
        {
            Units = Unit.Volt,
            LowerEndpoint = 0,
            UpperEndpoint = 10,
            LowerLimit = 0,
            UpperLimit = 11,
        };
        return Device = new FieldDevice(
            identity,
            [
                temperature,
                new(Quantity.Pressure, Unit.Kilopascal, 0, 1000, () => Pressure),
                new(Quantity.VolumeFlow, Unit.LitrePerSecond, 0, 50, () => Flow) { MaximumCorrection = 0 },
                Setpoint,
            ],
            new AnalogOutputs(new AnalogOutput(level => Loop = level), volts),
            new Trends(2),
            new SynchronizedActions(2),
            new CaughtVariables(),
            new CondensedStatus().Map(StatusBit.DeviceSpecific + 1, StatusCategory.MaintenanceRequired),
            new PlantRecords(),
            Locator,
            Port);
    }

    private float ReadTemperature()
    {
        Readings++;
        return Temperature;
    }
}
