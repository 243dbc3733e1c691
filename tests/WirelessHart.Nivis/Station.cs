using WirelessHart.Device;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Nivis;

/// <summary>One of the bench's motes with its instrument, and the account of its readings at the host.</summary>
internal sealed class Station
{
    private readonly Ledger _ledger;
    private readonly HashSet<int> _arrived = [];

    public Station(int number, bool isStandalone, Air air, SeededRandom random)
    {
        var scenario = new Scenario();
        var identity = new SensorIdentity(number, $"mote-{number}");
        var mote = new SimulatedMote(air, identity.LongAddress, random.Fork()) { FactoryJoinKey = scenario.JoinKey };
        _ledger = new Ledger(air.Queue);
        var sensor = new Sensor(identity, scenario, scenario.Period, _ledger);
        Node = isStandalone
            ? new SensorNode(identity.Name, mote, sensor)
            : new SensorNode(
                identity.Name, mote, sensor, new Processor(air.Queue, Crystal.RandomError(random)), new MemoryFlash());
    }

    public SensorNode Node { get; }

    public string Name => Node.Name;

    public long Address => Node.Mote.SerialNumber;

    public FieldDevice Instrument => Node.Sensor.Device;

    /// <summary>The long tag that the instrument holds now.</summary>
    public byte[] LongTag
    {
        get
        {
            var tag = new ByteWriter(ApiLimits.LongTagLength);
            Instrument.Core.Identity.WriteLongTag(tag);
            return tag.Buffer;
        }
    }

    public SimulatedRadio Radio => Node.Mote.Module.Radio;

    /// <summary>
    /// The number of the last reading that fell due. From the first grant of bandwidth on, one does in every period,
    /// whether or not the mote can send it.
    /// </summary>
    public int LastDue => (int)_ledger.Published;

    /// <summary>The highest number that has reached the host.</summary>
    public int LastArrived { get; private set; }

    /// <summary>How often the mote has ceased to be operational.</summary>
    public int Departures { get; set; }

    public void OnArrived(Reading reading)
    {
        _arrived.Add(reading.Number);
        LastArrived = Math.Max(LastArrived, reading.Number);
    }

    /// <summary>How many of the readings after one number, up to and including another, have arrived.</summary>
    public int CountArrived(int after, int last) => _arrived.Count(number => number > after && number <= last);
}
