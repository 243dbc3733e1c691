using WirelessHart.Client;
using WirelessHart.Device;
using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation;

/// <summary>
/// A WirelessHART network for testing a sensor application: a gateway, an access point, and motes that run the real
/// firmware. Time passes only inside <see cref="Run"/> and <see cref="RunUntil"/>, and a seed decides the run.
/// </summary>
public sealed class SimulatedMesh
{
    private readonly List<Processor> _applications = [];
    private readonly Dictionary<long, List<Publication>> _inboxes = [];

    /// <summary>Builds the generated plant of <c>whart sim</c>.</summary>
    /// <param name="motes">How many other motes there are, each with a sensor that publishes.</param>
    /// <param name="seed">Decides the plant, the clocks and every loss.</param>
    public SimulatedMesh(int motes = 0, int seed = 1)
        : this(new Scenario { Motes = motes, Seed = seed })
    {
    }

    internal SimulatedMesh(Scenario scenario)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(scenario.Motes, "motes");
        ArgumentOutOfRangeException.ThrowIfGreaterThan(scenario.Motes, Limits.Motes, "motes");
        Network = new Network(scenario);
        Network.Published += (address, command) => _inboxes.GetValueOrDefault(address)?.Add(new Publication(
            Elapsed, command.Number, command.Byte(0),
            command.Buffer.AsSpan(command.Offset + 1, command.Length - 1).ToArray()));
    }

    /// <summary>The id of the network.</summary>
    public int NetworkId => Network.Scenario.NetworkId;

    /// <summary>The key with which motes join. They have it from the factory.</summary>
    public byte[] JoinKey => [.. Network.Scenario.JoinKey];

    /// <summary>The simulated time since power-on.</summary>
    public TimeSpan Elapsed => TimeSpan.FromMicroseconds(Network.Queue.Now);

    internal Network Network { get; }

    /// <summary>Builds the network of a scenario file, with its timed faults.</summary>
    /// <exception cref="InvalidDataException">The file has a mistake. The message names its line.</exception>
    public static SimulatedMesh FromScenario(string path) => new(ScenarioFile.Load(path));

    /// <summary>
    /// Switches on an idle mote beside the access point, and runs your application on its serial port.
    /// </summary>
    /// <param name="start">Makes the application, given the line on which it writes to the mote.</param>
    public MeshMote AddMote(Func<IUart, ISensorApplication> start)
    {
        ArgumentNullException.ThrowIfNull(start);
        return AddMote(start, new Processor(Network.Queue, 0), new WiredMaster(this));
    }

    /// <summary>As the other overload, for an application that works the serial API's handshake lines.</summary>
    /// <param name="serialMode">2 or 4. In mode 2 the mote sleeps, and loses bytes that come unannounced.</param>
    /// <param name="start">
    /// Makes the application, given its line, its pins for sending (null in mode 4) and those for receiving. It is
    /// polled whenever the mote changes a pin.
    /// </param>
    public MeshMote AddMote(int serialMode, Func<IUart, IHandshakePins?, IHandshakePins, ISensorApplication> start)
    {
        ArgumentNullException.ThrowIfNull(start);
        if (serialMode is not (2 or 4))
        {
            throw new ArgumentOutOfRangeException(nameof(serialMode), "The modes with handshake lines are 2 and 4.");
        }

        var processor = new Processor(Network.Queue, 0);
        SimulatedMote mote = Network.AddBareMote();
        mote.Pins.SerialMode = serialMode;
        mote.Processor.Sleeps = serialMode == 2;
        (IHandshakePins? sending, IHandshakePins receiving) = mote.Pins.ConnectHost(processor);
        return Host(mote, start(mote.FromSensor, sending, receiving), processor, new WiredMaster(this));
    }

    /// <summary>Switches on an idle mote beside the access point, for a test that makes the calls itself.</summary>
    /// <param name="client">A client on the mote's serial port. The mesh feeds and polls it.</param>
    public MeshMote AddMote(out MoteClient client)
    {
        MoteClient? made = null;
        MeshMote mote = AddMote(uart => new BareClient(made = new MoteClient(uart)));
        client = made!;
        return mote;
    }

    /// <summary>Switches on an instrument beside the access point. It joins by itself.</summary>
    /// <param name="build">Declares the instrument. A standalone mote calls it again after each reset.</param>
    /// <param name="standalone">Whether it runs inside its mote, or else on a sensor processor.</param>
    public MeshMote AddInstrument(Func<FieldDevice> build, bool standalone = true)
    {
        ArgumentNullException.ThrowIfNull(build);
        var wire = new WiredMaster(this);
        if (!standalone)
        {
            var processor = new Processor(Network.Queue, 0);
            return AddMote(
                uart =>
                {
                    FieldDevice device = build();
                    var host = new SensorHost(device, uart, new MemoryFlash());
                    host.Mote.StoreNetworkId(NetworkId);
                    Firmware.SearchWithoutPause(host.Mote);
                    wire.PlugInto(device, frame => device.Port!.OnBytes(frame, 0, frame.Length, processor.Now));
                    return new HostedInstrument(host);
                },
                processor,
                wire);
        }

        SimulatedMote mote = Network.AddBareMote();
        mote.Load = ports =>
        {
            FieldDevice device = build();
            var firmware = Firmware.Standalone(ports, device, NetworkId);
            wire.PlugInto(device, frame => mote.FromSensor.Write(frame, 0, frame.Length));
            return firmware;
        };
        wire.IsBooting = () => mote.HasPower && !mote.Processor.IsRunning;
        _applications.Add(mote.Processor);
        return Enter(mote, wire);
    }

    /// <summary>Lets simulated time pass.</summary>
    public void Run(TimeSpan duration) => RunUntil(() => false, duration);

    /// <summary>Lets simulated time pass until a condition holds, which is tested after each event.</summary>
    /// <returns>False if <paramref name="limit"/> passed first.</returns>
    public bool RunUntil(Func<bool> condition, TimeSpan limit)
    {
        ArgumentNullException.ThrowIfNull(condition);
        ArgumentOutOfRangeException.ThrowIfLessThan(limit, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(limit, TimeSpan.FromSeconds(Limits.Seconds));

        // The test may have made requests since the last run.
        _applications.ForEach(processor => processor.Wake());
        long end = Network.Queue.Now + (limit.Ticks / TimeSpan.TicksPerMicrosecond);
        while (!condition())
        {
            if (Network.Queue.Now == end)
            {
                return false;
            }

            Network.Queue.RunUntil(Math.Min(end, Network.Queue.Next));
        }

        return true;
    }

    private MeshMote AddMote(Func<IUart, ISensorApplication> start, Processor processor, WiredMaster wire)
    {
        SimulatedMote mote = Network.AddBareMote();
        return Host(mote, start(mote.FromSensor), processor, wire);
    }

    private MeshMote Host(SimulatedMote mote, ISensorApplication application, Processor processor, WiredMaster wire)
    {
        processor.Attach(mote.ToSensor, application.OnBytes);
        processor.Start(application.Poll);
        _applications.Add(processor);
        return Enter(mote, wire);
    }

    private MeshMote Enter(SimulatedMote mote, WiredMaster wire) =>
        new(mote, _inboxes[mote.SerialNumber] = [], new AirMaster(this, mote), wire);

    private sealed class HostedInstrument(SensorHost host) : ISensorApplication
    {
        public void OnBytes(byte[] buffer, int offset, int count, long now) => host.OnBytes(buffer, offset, count, now);

        public long Poll(long now) => host.Poll(now);
    }

    private sealed class BareClient(MoteClient client) : ISensorApplication
    {
        public void OnBytes(byte[] buffer, int offset, int count, long now) =>
            client.OnBytes(buffer, offset, count, now);

        public long Poll(long now) => client.Poll(now);
    }
}
