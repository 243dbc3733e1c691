using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Serial;

[TestClass]
public class HandshakeTests
{
    private readonly SimulatedMesh _mesh = new();
    private readonly List<MoteEvents> _events = [];
    private Sensor _sensor = null!;

    [TestMethod]
    [DataRow(2, "RX_RTS+ RX_CTS+ RX_RTS- RX_CTS- TX_RTS+ TX_CTS+ TX_RTS- TX_CTS-")]
    [DataRow(4, "TX_RTS+ TX_CTS+ TX_RTS- TX_CTS-")]
    public void EachFrameCrossesWhileItsTwoLinesAreAsserted(int mode, string expected)
    {
        SimulatedMote board = Start(mode).Board;
        Assert.AreEqual(ResponseCode.Ok, Ask(done => _sensor.Client.GetStatus((code, _) => done(code))));
        List<string> edges = [];
        MotePins pins = board.Pins;
        foreach (Wire wire in new[] { pins.RxRts, pins.RxCts, pins.TxRts, pins.TxCts })
        {
            wire.Changed += () =>
            {
                edges.Add(wire.Name + (wire.IsAsserted ? "+" : "-"));
                SimulatedUart line = wire.Name[0] == 'R' ? board.FromSensor : board.ToSensor;
                Assert.IsLessThanOrEqualTo(_mesh.Network.Queue.Now, line.IdleAt, $"{wire.Name} changed in a frame.");
            };
        }

        Assert.AreEqual(ResponseCode.Ok, Ask(done => _sensor.Client.SetJoinDutyCycle(1, done)));
        Assert.AreEqual(expected, string.Join(' ', edges.OrderBy(edge => edge[0])));
    }

    [TestMethod]
    [DataRow(2)]
    [DataRow(4)]
    public void AHostThatSleepsForAMinuteIsSentNothingAndThenOneBootEvent(int mode)
    {
        MeshMote mote = Start(mode, sleeps: true);
        mote.Board.Meter.Restart();
        _mesh.Run(TimeSpan.FromMinutes(1));
        Assert.AreEqual(0, mote.Board.ToSensor.Writes);
        Assert.AreEqual(mode == 2, mote.Board.Meter.AverageMicroamps < 1500);
        _sensor.Sleeps = false;
        _mesh.Run(TimeSpan.FromSeconds(5));
        Assert.AreEqual(MoteEvents.Boot, _events.Single());
    }

    [TestMethod]
    public void ACtsThatIsTiedLowServesInMode4()
    {
        _mesh.AddMote(4, (uart, _, receiving) =>
        {
            receiving.SetOutput(true);
            return _sensor = new Sensor(new HandshakeLine(uart, 115_200, null, null), _events);
        });
        Assert.AreEqual(ResponseCode.Ok, Ask(done => _sensor.Client.SetJoinDutyCycle(255, done)));
        Assert.AreEqual(ResponseCode.Ok, Ask(_sensor.Client.Join));
        Assert.IsTrue(_mesh.RunUntil(() => _events.Contains(MoteEvents.Operational), TimeSpan.FromMinutes(5)));
    }

    [TestMethod]
    [DataRow(2, ResponseCode.NoResponse)]
    [DataRow(4, ResponseCode.Ok)]
    public void OnlyASleepingMoteMissesBytesThatComeUnannounced(int mode, ResponseCode expected)
    {
        _mesh.AddMote(
            mode, (uart, _, receiving) => _sensor = new Sensor(new(uart, 115_200, null, receiving), _events));
        _mesh.Run(TimeSpan.FromSeconds(10));
        Assert.AreEqual(expected, Ask(done => _sensor.Client.SetJoinDutyCycle(1, done)));
    }

    [TestMethod]
    public void TheAnswerToASleepLeavesFirstAndTheResetPinEndsIt()
    {
        MeshMote mote = Start(2);
        Assert.AreEqual(ResponseCode.Ok, Ask(_sensor.Client.LowPowerSleep));
        mote.SetResetPin(true);
        _mesh.Run(TimeSpan.FromSeconds(5));
        Assert.AreEqual(1, mote.Board.Boots);
        mote.SetResetPin(false);
        _mesh.Run(TimeSpan.FromSeconds(1));
        CollectionAssert.AreEqual(new[] { MoteEvents.Boot, MoteEvents.Boot }, _events);
    }

    [TestMethod]
    public void ASleepingMoteTellsTheTimeOfTheStrobeAndTheChargeThatTheBenchCounted()
    {
        MeshMote mote = Start(2);
        _sensor.Client.Join();
        _mesh.Run(TimeSpan.FromMinutes(20));
        List<long> slots = [];
        _sensor.Client.TimeIndicated += time => slots.Add(time.Asn);
        foreach (int held in new[] { 10, 500 })
        {
            mote.SetTimePin(true);
            _mesh.Run(TimeSpan.FromMilliseconds(held));
            mote.SetTimePin(false);
            _mesh.Run(TimeSpan.FromSeconds(1));
        }

        Assert.HasCount(2, slots);
        Assert.AreEqual(150, slots[1] - slots[0], 1);
        double told = 0;
        _sensor.Client.GetCharge((_, charge) => told = charge!.Millicoulombs);
        _mesh.Run(TimeSpan.FromSeconds(1));
        Assert.AreEqual(1, told * 1000 / _mesh.Elapsed.TotalSeconds / mote.Board.Meter.AverageMicroamps!.Value, 0.03);
    }

    [TestMethod]
    public void TheBenchsMotesSleepAndLoseNoReading()
    {
        var network = new Network(new Scenario { Motes = 10, Period = 30 * Time.Second });
        network.Queue.RunUntil(3600 * Time.Second);
        Report report = network.Report();
        Assert.AreEqual((10, 0L), (report.Operational, report.Lost));
        Assert.IsInRange(850, 1200, network.Nodes.Min(node => node.Mote.Meter.AverageMicroamps!.Value));
    }

    private MeshMote Start(int mode, bool sleeps = false)
    {
        MeshMote mote = _mesh.AddMote(mode, (uart, sending, receiving) =>
            _sensor = new Sensor(new HandshakeLine(uart, 115_200, sending, receiving), _events) { Sleeps = sleeps });
        _mesh.Run(TimeSpan.FromSeconds(1));
        return mote;
    }

    private ResponseCode? Ask(Action<Completed> request)
    {
        ResponseCode? answer = null;
        request(code => answer = code);
        _mesh.Run(TimeSpan.FromSeconds(4));
        return answer;
    }

    private sealed class Sensor : ISensorApplication
    {
        private readonly HandshakeLine _line;

        public Sensor(HandshakeLine line, List<MoteEvents> events)
        {
            Client = new MoteClient(_line = line);
            Client.EventsReceived += (each, _, _) => events.Add(each);
        }

        public MoteClient Client { get; }

        public bool Sleeps { get; set; }

        public void OnBytes(byte[] buffer, int offset, int count, long now) =>
            Client.OnBytes(buffer, offset, count, now);

        public long Poll(long now) => Sleeps ? Time.Never : Math.Min(Client.Poll(now), _line.Poll(now));
    }
}
