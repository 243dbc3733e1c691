using System.CommandLine;
using WirelessHart.Cli.Reports;
using WirelessHart.Cli.Usage;
using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Cli.Commands;

/// <summary><c>whart demo</c>: the whole path from a sensor's serial port to the gateway, told step by step.</summary>
internal sealed class DemoCommand : Command
{
    public DemoCommand()
        : base("demo", "Watch a small mesh form, and one mote join and publish step by step.")
    {
        SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            new Tour(output, paced: output == Console.Out && !Console.IsOutputRedirected).Run();
        });
    }

    private sealed class Tour : ISensorApplication, IUart
    {
        private const int ServiceId = 1;
        private const int Readings = 3;

        // Links given by hand, so that the last mote is three hops out.
        private static readonly Scenario Plant = new()
        {
            Devices =
            [
                new("access point", true),
                new("pump", false), new("boiler", false), new("tank", false), new("flare", false),
            ],
            Links =
            [
                new("access point", "pump", 0.92), new("access point", "boiler", 0.92), new("pump", "boiler", 0.92),
                new("pump", "tank", 0.9), new("boiler", "tank", 0.9), new("tank", "flare", 0.9),
            ],
        };

        private readonly TextWriter _output;
        private readonly bool _paced;
        private readonly SimulatedMesh _mesh = new(Plant);
        private readonly MoteClient _client;
        private IUart? _line;
        private byte[] _lastFrame = [];
        private bool _granted;

        public Tour(TextWriter output, bool paced)
        {
            (_output, _paced) = (output, paced);
            _client = new MoteClient(this);
        }

        private Network Network => _mesh.Network;

        public void Run()
        {
            var assessment = new Assessment(Network);
            _output.WriteLine("A simulated WirelessHART network. Each mote runs a board's firmware, and every byte");
            _output.WriteLine("on the serial lines and the air is real. The times on the left are simulated.");
            FormMesh();
            MeshMote mote = Provision();
            Join();
            Publish(mote);
            Heading("5. A minute later, the four motes of the plant have done this.");
            _mesh.Run(TimeSpan.FromMinutes(1));
            _output.WriteLine(
                $"   {ReportText.Summary(assessment.Result()).ReplaceLineEndings(Environment.NewLine + "   ")}");
            Heading("Next, 'whart sim --motes 100' runs a large plant,");
            _output.WriteLine("and 'whart serve --serial-tcp 5100' gives your own program a mote to drive.");
        }

        void ISensorApplication.OnBytes(byte[] buffer, int offset, int count, long now) =>
            _client.OnBytes(buffer, offset, count, now);

        long ISensorApplication.Poll(long now) => _client.Poll(now);

        void IUart.Write(byte[] buffer, int offset, int count)
        {
            _lastFrame = buffer[offset..(offset + count)];
            _line!.Write(buffer, offset, count);
        }

        private void FormMesh()
        {
            Heading("1. Four motes are switched on. Two hear the access point, and the others join through them.");
            List<SensorNode> waiting = [.. Network.Nodes];
            while (waiting.Count > 0)
            {
                Await("the mesh to form", () => waiting.Exists(node => node.IsOperational));
                SensorNode joined = waiting.First(node => node.IsOperational);
                int hops = Network.HopsOf(joined.Mote.SerialNumber);
                Say($"{joined.Name} is operational, {hops} hop{(hops == 1 ? "" : "s")} from the access point");
                waiting.Remove(joined);
            }
        }

        private MeshMote Provision()
        {
            Heading("2. A fifth mote is ours. As its sensor, we set it up over the serial API.");
            _client.EventsReceived += (events, state, _) => Say($"mote -> sensor  event {events}; the mote is {state}");
            MeshMote mote = _mesh.AddMote(line =>
            {
                _line = line;
                return this;
            });
            Await("the mote to boot", () => _client.State == MoteState.Idle);
            var identity = new SensorIdentity((int)(mote.SerialNumber & 0xFFFFFF), "our sensor");
            int id = _mesh.NetworkId;
            Call($"setNVParameter<networkId> {id}", done => _client.StoreNetworkId(id, done), showBytes: true);
            Call("setNVParameter<joinKey>, the network's secret", done => _client.StoreJoinKey(_mesh.JoinKey, done));
            Call("setParameter<hartDeviceInfo>, its identity and tag", done =>
                _client.SetDeviceInfo(identity.UniqueIdentifier(), identity.LongTag(), done));
            Call("setParameter<joinDutyCycle> 100 %", done => _client.SetJoinDutyCycle(byte.MaxValue, done));
            return mote;
        }

        private void Join()
        {
            Heading("3. It hears the network and asks to join. The manager sends it keys, a schedule and routes.");
            Call("join", _client.Join, showBytes: true);
            Await("the mote to join", () => _client.State == MoteState.Operational);
        }

        private void Publish(MeshMote mote)
        {
            Heading("4. We ask for bandwidth and publish temperatures (HART command 9), enciphered end to end.");
            _client.ServiceChanged += (_, _, service) =>
            {
                if (service is { Id: ServiceId, State: ServiceState.Active } && !_granted)
                {
                    _granted = true;
                    Say($"mote -> sensor  serviceIndication: granted, every {service.Milliseconds / 1000.0} s");
                }
            };
            Call("setParameter<service> every 4 s", done =>
                _client.RequestService(ServiceId, 4000, (code, _) => done(code)));
            Await("bandwidth", () => _granted);
            Network.Published += (address, command) => Show(address == mote.SerialNumber, command);
            for (int number = 1; number <= Readings; number++)
            {
                var reading = new Reading(21 + (number / 4f), number);
                byte[] payload = reading.WriteTo(new ByteWriter(MoteClient.MaxPayload).UInt16(0), Network.Queue.Now)
                    .ToArray();
                Call($"send {reading.Celsius:F2} °C", done => _client.Publish(ServiceId, payload, done));
                _mesh.Run(TimeSpan.FromSeconds(4));
            }

            Await("the readings to arrive", () => mote.Publications.Count >= Readings);
        }

        private void Show(bool ours, CommandReader command)
        {
            if (ours && Reading.From(command) is { } reading)
            {
                Say($"gateway         deciphered reading {reading.Number}: {reading.Celsius:F2} °C");
            }
        }

        private void Call(string what, Action<Completed> request, bool showBytes = false)
        {
            ResponseCode? answer = null;
            request(code =>
            {
                answer = code;
                Say($"sensor -> mote  {what}: {code}");
                if (showBytes)
                {
                    _output.WriteLine($"{"",29}on the wire: {BitConverter.ToString(_lastFrame).Replace('-', ' ')}");
                }
            });
            Await("an answer", () => answer != null);
            if (answer != ResponseCode.Ok)
            {
                throw CommandException.Failed($"The mote answered {what} with {answer}.");
            }
        }

        private void Await(string what, Func<bool> condition)
        {
            if (!_mesh.RunUntil(condition, TimeSpan.FromMinutes(10)))
            {
                throw CommandException.Failed($"The demo waited ten simulated minutes for {what}, in vain.");
            }
        }

        private void Heading(string text)
        {
            Pause(600);
            _output.WriteLine();
            _output.WriteLine(text);
        }

        private void Say(string text)
        {
            Pause(200);
            _output.WriteLine($"{_mesh.Elapsed.TotalSeconds,9:F2} s  {text}");
        }

        // The simulation takes a moment, which is too fast to follow on a terminal.
        private void Pause(int milliseconds) => Thread.Sleep(_paced ? milliseconds : 0);
    }
}
