using WirelessHart.Gateway;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Soak;

/// <summary>
/// A generated plant with two access points, through rounds of random faults. After each, every mote must publish
/// again and have the settings that it confirmed, and no nonce may have served twice.
/// </summary>
internal sealed class SoakRun
{
    private const long Period = 30 * Time.Second;
    private const long LongestFault = 300 * Time.Second;
    private const long LongestRecovery = 3000 * Time.Second;

    private readonly Network _network;
    private readonly SeededRandom _random;
    private readonly (string Name, Action Strike)[] _faults;
    private readonly List<KeptSetting> _settings = [];
    private readonly Dictionary<long, long> _publishedAt = [];
    private long _slowestRecovery;

    public SoakRun(int motes, int seed)
    {
        _network = new Network(new Scenario { Motes = motes, AccessPoints = 2, Period = Period, Seed = seed });
        _random = new SeededRandom(seed).Fork();
        Audit = new NonceAudit(_network.Scenario.JoinKey);
        _network.Air.FrameStarted += Audit.Hear;
        _network.Published += (address, _) => _publishedAt[address] = Now;
        foreach (SensorNode node in _network.Nodes)
        {
            // One in the mote's flash and one in the sensor's.
            _settings.Add(new KeptSetting($"{node.Name}'s network tag", To(node, Gateway.Manage), 775, 776, 32));
            _settings.Add(new KeptSetting($"{node.Name}'s message", To(node, Gateway.Send), 17, 12, 24));
            FlashOf(node).PowerCut += () =>
            {
                Count("writes cut short");
                Play(FaultKind.MoteOff, node.Name);
            };
        }

        _faults =
        [
            ("power cuts", () => Play(FaultKind.MoteOff, AnyNode().Name)),
            ("power cuts", () => Play(
                FaultKind.MoteOff, [.. _network.Nodes.Where(_ => _random.Chance(0.2)).Select(node => node.Name)])),
            ("cuts set for a write", CutAWriteShort),
            ("noisy lines", MakeNoise),
            ("noisy lines", MakeNoise),
            ("jammings", () => _network.Faults.Schedule(new Fault(FaultKind.ChannelsJammed, Now, Soon())
            {
                Channels = _random.Chance(0.1) ? Hopping.AllChannels : _random.Below(Hopping.AllChannels),
            })),
            ("access points lost", () => Play(FaultKind.AccessPointLost, $"ap-{1 + _random.Below(2)}")),
            ("network key rolls", Gateway.RollNetworkKey),
            ("session key rolls", () => Gateway.Devices.ToList().ForEach(Gateway.Security.RollSessionKeys)),
        ];
    }

    public NonceAudit Audit { get; }

    public List<string> Problems { get; } = [];

    /// <summary>How often each fault was struck, and each check made.</summary>
    public SortedDictionary<string, int> Counts { get; } = new(StringComparer.Ordinal);

    private NetworkGateway Gateway => _network.Gateway;

    private long Now => _network.Queue.Now;

    /// <summary>A storm of faults with one restart of the manager, the checks, and calm for the rest.</summary>
    public void Round(long storm, int faults, long length)
    {
        long start = Now;
        During(storm, () =>
        {
            Count("manager restarts");
            Gateway.Restart(Gateway.Options.NetworkId, Gateway.Options.ChannelMap);
        });
        for (int index = 0; index < faults; index++)
        {
            (string name, Action strike) = _faults[_random.Below(_faults.Length)];
            During(storm, () =>
            {
                Count(name);
                strike();
            });
        }

        _settings.ForEach(setting => During(storm, setting.Write));
        _network.Queue.RunUntil(start + storm);
        _network.Nodes.Select(FlashOf).ToList().ForEach(flash => flash.CutPowerAfter(long.MaxValue));
        _network.Queue.RunUntil(Now + LongestFault);
        AwaitEveryMote();
        CheckSettings();
        _network.Queue.RunUntil(Math.Max(Now, start + length));
        Audit.Findings.ForEach(Complain);
        Audit.Findings.Clear();
    }

    public override string ToString() =>
        $"{Problems.Count} problems; {string.Join(", ", Counts.Select(count => $"{count.Value} {count.Key}"))}; "
        + $"{Gateway.Counters.JoinsAdmitted} joins; slowest recovery {_slowestRecovery / Time.Second} s; "
        + $"{Audit.Frames} frames, and {Audit.Packets} packets under {Audit.Keys} keys";

    private static MemoryFlash FlashOf(SensorNode node) => (MemoryFlash)node.Mote.Flash;

    private Requester To(SensorNode node, Action<DeviceRecord, byte[], Action<byte[]?>> send) => (commands, done) =>
    {
        if (Gateway.Directory.ByAddress(node.Mote.SerialNumber) is { State: DeviceState.Operational } device)
        {
            send(device, commands, done);
        }
        else
        {
            done(null);
        }
    };

    private void During(long time, Action action) => _network.Queue.At(Now + (long)(_random.NextDouble() * time), () =>
    {
        Gateway.Now = _network.GatewayProcessor.Now;
        action();
        _network.GatewayProcessor.Wake();
    });

    // From a millisecond to minutes, since a blink and an outage go wrong in different ways.
    private long Soon() =>
        Now + (long)(Time.Millisecond * Math.Pow(LongestFault / Time.Millisecond, Math.Sqrt(_random.NextDouble())));

    private SensorNode AnyNode() => _network.Nodes[_random.Below(_network.Nodes.Count)];

    private void Play(FaultKind kind, params string[] devices) =>
        _network.Faults.Schedule(new Fault(kind, Now, Soon()) { Devices = devices });

    // The write that is cut is the network tag's, or else the next join counter's.
    private void CutAWriteShort()
    {
        int index = _random.Below(_network.Nodes.Count);
        FlashOf(_network.Nodes[index]).CutPowerAfter(_random.Below(150));
        _settings[2 * index].Write();
    }

    private void MakeNoise()
    {
        SimulatedMote mote = AnyNode().Mote;
        SimulatedModule module = _random.Chance(0.2) ? _network.Modules[$"ap-{1 + _random.Below(2)}"] : mote.Module;
        SimulatedUart[] lines = [mote.FromSensor, mote.ToSensor, module.FromHost, module.ToHost];
        void Spoil(double chance) => Array.ForEach(lines, line => line.DropChance = line.DamageChance = chance);

        Spoil(Math.Pow(10, -1 - (3 * _random.NextDouble())));
        _network.Queue.At(Soon(), () => Spoil(0));
    }

    private void AwaitEveryMote()
    {
        long calm = Now;
        bool IsAway(SensorNode node) => !node.IsOperational
            || _publishedAt.GetValueOrDefault(node.Mote.SerialNumber) <= Math.Max(calm, Now - (2 * Period));

        while (_network.Nodes.Any(IsAway) && Now < calm + LongestRecovery)
        {
            _network.Queue.RunUntil(Now + Time.Second);
        }

        _slowestRecovery = Math.Max(_slowestRecovery, Now - calm);
        foreach (SensorNode node in _network.Nodes.Where(IsAway))
        {
            Complain($"{node.Name} does not publish. It is {node.Mote.State}, and to the manager "
                + $"{Gateway.Directory.ByAddress(node.Mote.SerialNumber)?.State}.");
        }
    }

    private void CheckSettings()
    {
        const int Tries = 10;
        List<KeptSetting> open = _settings.FindAll(setting => setting.IsWritten);
        for (int attempt = 0; attempt < Tries && open.Count > 0; attempt++)
        {
            open.ForEach(setting => During(Period, () => setting.Check(kept =>
            {
                if (kept != null && open.Remove(setting))
                {
                    Count("settings read back");
                    if (kept == false)
                    {
                        Complain($"{setting.Name} was lost.");
                    }
                }
            })));
            _network.Queue.RunUntil(Now + (3 * Period));
        }

        open.ForEach(setting => Complain($"{setting.Name} could not be read: {setting.LastAnswer}."));
    }

    private void Count(string what) => Counts[what] = Counts.GetValueOrDefault(what) + 1;

    private void Complain(string problem) => Problems.Add($"By {Now / Time.Second} s: {problem}");
}
