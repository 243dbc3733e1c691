using System.Security.Cryptography;
using WirelessHart.Client;
using WirelessHart.Device;
using WirelessHart.Mote;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Bench;

/// <summary>
/// The application of one of the bench's motes: a <see cref="BenchInstrument"/>, started afresh at each power-on either
/// on a sensor processor or inside the mote.
/// </summary>
internal sealed class Sensor(SensorIdentity identity, Scenario scenario, long? period, Ledger ledger)
{
    private const string KeyGiven = "key-given";

    private readonly ReadingClock _readings = new(identity.LongAddress, ledger);
    private bool _provisioned;

    /// <summary>Raised with a few words on what has happened.</summary>
    public event Action<string>? Noted;

    /// <inheritdoc cref="NetworkOptions.PublishesAll"/>
    public bool PublishesAll { get; set; }

    /// <summary>The loop of wired instruments, if this is an adapter.</summary>
    public AdapterLoop? Loop { get; set; }

    /// <summary>The instrument since the last start.</summary>
    public FieldDevice Device { get; private set; } = null!;

    /// <summary>
    /// Starts on a sensor processor, which gives its mote the network id and join key over the serial API.
    /// </summary>
    public (Processor.Input OnBytes, Func<long, long> Poll) StartBesideMote(IUart mote, IStorage flash)
    {
        var host = new SensorHost(Build(new MaintenancePort(new OpenLine())), mote, flash);
        MoteClient client = host.Mote;
        client.EventsReceived += (events, state, _) => Noted?.Invoke($"{events} event, state {state}");
        Firmware.SearchWithoutPause(client);
        client.ServiceChanged += (change, code, service) =>
            Noted?.Invoke($"service {service.Id} {change}: {service.State}, {service.Milliseconds} ms, code {code}");
        if (!_provisioned)
        {
            client.StoreNetworkId(scenario.NetworkId, code => _provisioned = code == ResponseCode.Ok);
        }

        // A key is given once, even across runs, or one that the manager has written since would be lost.
        byte[] digest = SHA256.HashData(scenario.JoinKey);
        if (!digest.AsSpan().SequenceEqual(flash.Read(KeyGiven)))
        {
            client.StoreJoinKey(scenario.JoinKey, code => _ = code == ResponseCode.Ok && flash.Write(KeyGiven, digest));
        }

        Func<long, long> poll = host.Poll;
        return (host.OnBytes, now => _readings.Poll(now, poll));
    }

    /// <summary>Starts inside the mote, with the host UART as the maintenance port.</summary>
    public Firmware StartInMote(MotePorts ports)
    {
        // The time-out toward an outside program, which whart serve keeps in real time.
        var port = new MaintenancePort(ports.Host) { GapTimeout = ports.HostTimeout / 5 };
        var firmware = Firmware.Standalone(
            ports, Build(Loop?.Connect(period ?? scenario.Period) ?? [port]), scenario.NetworkId);
        MoteState state = MoteState.Init;
        return firmware with
        {
            Poll = now =>
            {
                long deadline = _readings.Poll(now, firmware.Poll);
                if (state != firmware.State())
                {
                    Noted?.Invoke($"state {state = firmware.State()}");
                }

                return deadline;
            },
        };
    }

    private FieldDevice Build(params DeviceFeature[] ports)
    {
        Device = BenchInstrument.Create(identity, period, _readings.Read, ports);
        if (PublishesAll && period != null)
        {
            BenchInstrument.PublishAll(Device, period.Value);
        }

        _readings.Follow(Device);
        return Device;
    }

    private sealed class OpenLine : IUart
    {
        public void Write(byte[] buffer, int offset, int count)
        {
            // Nothing is plugged in.
        }
    }
}
