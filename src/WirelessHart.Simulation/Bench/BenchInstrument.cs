using WirelessHart.Device;
using WirelessHart.Device.Publishing;
using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Bench;

/// <summary>The instrument of the bench's motes. It has every feature of the library.</summary>
internal static class BenchInstrument
{
    /// <summary>The variable that numbers the readings.</summary>
    public const int CountVariable = 3;

    private const float BatteryDays = 1825;

    /// <summary>
    /// Burst message 0 publishes the temperature and the count, at any period that a scenario asks for. A repeater
    /// has no period, and leaves the message off.
    /// </summary>
    public static FieldDevice Create(
        SensorIdentity identity, long? period, VariableReader count, params DeviceFeature[] ports)
    {
        FieldDevice device = null!;

        // A slow swing, which differs from one instrument to the next.
        float WaveAt(long time, double middle, double swing) => (float)Math.Round(
            middle + (swing * Math.Sin((time / (200.0 * Time.Second)) + identity.DeviceId)), 2);
        float Wave(double middle, double swing) => WaveAt(device.Now, middle, swing);
        float Temperature(long time) => WaveAt(time, 20 + (identity.DeviceId % 40), 5);

        device = new FieldDevice(
            new DeviceIdentity(SensorIdentity.Manufacturer, SensorIdentity.DeviceType, identity.DeviceId)
            {
                Tag = $"TT-{identity.DeviceId}",
                LongTag = identity.Name,
            },
            [
                new(Quantity.Temperature, Unit.Celsius, -50, 150, () => Temperature(device.Now)),
                new(Quantity.Pressure, Unit.Kilopascal, 0, 1000, () => Wave(50, 10)),
                new(Quantity.VolumeFlow, Unit.LitrePerSecond, 0, 50, () => Wave(20, 2)),
                new(Quantity.Unclassified, Unit.None, 0, Reading.NumberMask, count) { MaximumCorrection = 0 },
                new(Quantity.Pressure, Unit.Kilopascal, 0, 1000, read: null),
            ],
            [
                new AnalogOutputs(new AnalogOutput(write: null), new AnalogOutput(write: null)),
                new Trends(2),
                new SynchronizedActions(2),
                new CaughtVariables(),
                new CondensedStatus(),
                new PlantRecords(),
                new Locator(squawk: _ => { }),
                BenchBlocks.Create(() => device.Now, Temperature),
                .. ports,
            ]);
        device.OfferBatteryLife(() => BatteryDays - (device.Now / (86_400f * Time.Second)));
        if (period != null)
        {
            device.Bursts.Preset(period.Value, [0, CountVariable]);
        }

        return device;
    }

    /// <summary>Adds the other dynamic variables and the loop current to burst message 0.</summary>
    public static void PublishAll(FieldDevice device, long period) =>
        device.Bursts.Preset(period, [0, CountVariable, 1, 2, Device.Values.VariableCode.LoopCurrent]);

    /// <summary>
    /// Whether burst message 0 still sends the count at every period. A master may have changed that.
    /// </summary>
    public static bool PublishesCount(BurstMessage message) =>
        (message.Control & Device.Values.Publication.Air) != 0
        && message.Settings[BurstMessage.TriggerAt] == BurstMessage.Continuous
        && message.Request is [0, Reading.Command, >= 2, _, CountVariable, ..];
}
