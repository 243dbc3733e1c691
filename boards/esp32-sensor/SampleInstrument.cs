using WirelessHart.Device;
using WirelessHart.Protocol;

namespace WirelessHart.Esp32;

/// <summary>
/// A level gauge with commands and settings of its own. It knows no pins, so it runs in the simulator as on a board.
/// </summary>
internal sealed class SampleInstrument
{
    public readonly FieldDevice Device;
    public readonly LocalPanel Panel = new();

    private const StatusBit HighLevel = StatusBit.DeviceSpecific + 0;
    private const CommandResult TankNotEmpty = (CommandResult)9;

    // In percent of the input's range. An ESP32's converter is inaccurate near its top.
    private const float HighestEmpty = 20;
    private const float HighestLinear = 95;

    private readonly RealSetting _height = new(key: 1, "Level at full input, m", factory: 10, least: 1, most: 12);
    private readonly RealSetting _alarm = new(key: 2, "High level alarm, m", factory: 9, least: 0, most: 12);
    private readonly TextSetting _product = new(key: 3, "Product", factory: "Water", length: 16);
    private readonly RealSetting _empty = new(key: 4, "Input when empty, %", factory: 0, least: 0, HighestEmpty);
    private readonly DataLog _log = new(readings: 60);
    private readonly DeviceAction _startMeasuring;
    private readonly SlowSensor _sensor;
    private float _input = float.NaN;
    private CommandCall? _learning;

    /// <param name="deviceId">The serial number.</param>
    /// <param name="startMeasuring">Begins a measurement, whose result goes to <see cref="OnMeasured"/>.</param>
    /// <param name="features">What else the board has, such as a maintenance port.</param>
    public SampleInstrument(int deviceId, DeviceAction startMeasuring, params DeviceFeature[] features)
    {
        _startMeasuring = startMeasuring;
        _sensor = new SlowSensor(startMeasuring);
        var level = new DeviceVariable(Quantity.Length, Unit.Metre, lowerLimit: -3, upperLimit: 12, _sensor.Reader)
        {
            AcquisitionPeriod = 4 * Time.Second,
        };
        DeviceFeature[] own =
        [
            _sensor, Panel, DeclareCommands(), _log, new BlockTransfer().Offer(port: 6, _log.ToBlock),
            new CondensedStatus().Map(HighLevel, StatusCategory.OutOfSpecification),
            new Descriptions("Sample level gauge").Variables("Level").Status(HighLevel, "The level is above the alarm"),
        ];
        var all = new DeviceFeature[own.Length + features.Length];
        own.CopyTo(all, 0);
        features.CopyTo(all, own.Length);

        // The first two numbers are placeholders. FieldComm Group assigns a product its own.
        var identity = new DeviceIdentity(0x60FF, 0xE0FF, deviceId) { Tag = "LT-1", LongTag = "ESP32 sample" };
        Device = new FieldDevice(identity, [level], all);
        Device.PublishEvery(8 * Time.Second);
        Panel.Reset += () => _learning = null;
    }

    /// <summary>What a display would show: the labels, and the range in the units that masters chose.</summary>
    public string Display =>
        $"{Panel.Tag} {_product.Value}: {InChosenUnits(Panel.LowerRange)} to {InChosenUnits(Panel.UpperRange)}"
        + $" in units {(int)Panel.UnitsOf(Panel.Primary)}";

    /// <summary>Takes the input, in percent of its range. Poll the host afterwards.</summary>
    public void OnMeasured(float input)
    {
        _input = input;
        float level = _height.Value * (input - _empty.Value) / (100 - _empty.Value);
        _sensor.Supply(level, poor: input > HighestLinear);
        _log.Add(level);
        Device.Report(HighLevel, !float.IsNaN(level) && level > _alarm.Value);
        _learning?.Resume();
        _learning = null;
    }

    private DeviceCommands DeclareCommands() => new DeviceCommands()
        .Settings(read: 128, write: 129, "Tank", _height, _alarm, _product)
        .Keep(_empty)
        .Add(new DeviceCommand(130, "Read Input", CommandKind.ReadsLiveData, call => call.WriteReal(_input).Done())
        {
            Response = [DataField.Real("Input, %")],
        })
        .Add(new DeviceCommand(131, "Read Empty Point", CommandKind.ReadsSettings, ReadEmptyPoint)
        {
            Response = [DataField.Real("Input when empty, %")],
        })
        .Add(new DeviceCommand(132, "Learn Empty Point", CommandKind.Writes, BeginLearning)
        {
            Response = [DataField.Real("Input when empty, %")],
            LongestDelay = 10 * Time.Second,
        }.Answers(TankNotEmpty, "The input is too high for an empty tank"));

    private CommandResult ReadEmptyPoint(CommandCall call) => call.WriteReal(_empty.Value).Done();

    private CommandResult BeginLearning(CommandCall call)
    {
        _learning = call;
        _startMeasuring();
        return call.Later(FinishLearning);
    }

    private CommandResult FinishLearning(CommandCall call) =>
        float.IsNaN(_input) ? CommandResult.DeviceSpecificError
        : _empty.Set(_input) == CommandResult.Success ? ReadEmptyPoint(call)
        : TankNotEmpty;

    private float InChosenUnits(float level) => Panel.InChosenUnits(Panel.Primary, level);
}
