using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.RecordedRun.Desktop;

/// <summary>A sensor processor that has its mote join and get bandwidth, and publishes only when told to.</summary>
internal sealed class ScriptedSensor
{
    public const long Period = 2 * Time.Second;

    /// <summary>The device-specific command whose responses it publishes.</summary>
    public const int Command = 128;

    private const int ServiceId = 1;
    private const int AlwaysListening = 255;

    private readonly MoteClient _client;
    private readonly Processor _processor;

    public ScriptedSensor(EventQueue queue, SimulatedUart toMote, SimulatedUart fromMote, SensorIdentity identity)
    {
        _client = new MoteClient(toMote);
        _client.ServiceChanged += (_, _, service) =>
            HasBandwidth |= service is { Id: ServiceId, State: ServiceState.Active };
        _client.EventsReceived += (events, _, _) =>
        {
            if (events.HasFlag(MoteEvents.Boot))
            {
                _client.StoreNetworkId(Scenario.DefaultNetworkId);
                _client.StoreJoinKey(Scenario.BenchKey);
                _client.SetJoinDutyCycle(AlwaysListening);
                _client.SetDeviceInfo(identity.UniqueIdentifier(), identity.LongTag());
                _client.Join();
            }
            else if (events.HasFlag(MoteEvents.Operational))
            {
                _client.RequestService(ServiceId, (int)(Period / Time.Millisecond));
            }
        };
        _processor = new Processor(queue, 0);
        _processor.Attach(fromMote, _client.OnBytes);
        _processor.Start(_client.Poll);
    }

    public bool HasBandwidth { get; private set; }

    /// <summary>Publishes two status bytes and a response, of this length together.</summary>
    public void Publish(int length, SeededRandom random)
    {
        ByteWriter payload = new ByteWriter(length).UInt16(0).UInt16(Command);
        payload.Byte(payload.Room - 1).Byte(HartCode.Success);
        while (payload.Room > 0)
        {
            payload.Byte(random.Below(256));
        }

        _client.Publish(ServiceId, payload.Buffer);
        _processor.Wake();
    }
}
