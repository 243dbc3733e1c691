using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Bench;

/// <summary>Brings a scenario's faults about, and ends those that have an end.</summary>
internal sealed class FaultPlayer(
    EventQueue queue, Air air, AirMonitor monitor, IReadOnlyList<SensorNode> nodes,
    IReadOnlyDictionary<string, SimulatedModule> modules, Action rollNetworkKey, Action<string, string> trace)
{
    // Faults may overlap, so the end of one must not lift another.
    private readonly List<Fault> _inForce = [];

    public void Schedule(Fault fault) => queue.At(fault.At, () =>
    {
        Fault begun = fault.Kind != FaultKind.BusiestRelaysOff ? fault
            : fault with { Kind = FaultKind.MoteOff, Devices = BusiestRelays(fault.Count) };
        _inForce.Add(begun);
        Apply(begun, begins: true);
        if (fault.Until is { } until)
        {
            queue.At(until, () =>
            {
                _inForce.Remove(begun);
                Apply(begun, begins: false);
            });
        }
    });

    private string[] BusiestRelays(int count) =>
    [
        .. nodes.Where(node => node.Mote.HasPower)
            .OrderByDescending(node => monitor.RelayedBy(node.Mote.Module.Radio))
            .Take(count).Select(node => node.Name),
    ];

    private void Apply(Fault fault, bool begins)
    {
        trace("fault", $"{fault.Kind} {(begins ? "begins" : "ends")} {string.Join(", ", fault.Devices)}");
        switch (fault.Kind)
        {
            case FaultKind.MoteOff or FaultKind.MoteOn:
                foreach (SensorNode node in nodes.Where(node => fault.Devices.Contains(node.Name)))
                {
                    Action change = begins == (fault.Kind == FaultKind.MoteOn) ? node.PowerOn : node.PowerOff;
                    change();
                }

                break;
            case FaultKind.AccessPointLost when begins:
                modules[fault.Devices[0]].PowerOff();
                break;
            case FaultKind.AccessPointLost:
                modules[fault.Devices[0]].PowerOn();
                break;
            case FaultKind.LinkBlocked:
                RadioPath? path = modules[fault.Devices[0]].Radio.PathTo(modules[fault.Devices[1]].Radio);
                path?.Blocked = _inForce.Any(
                    other => other.Kind == fault.Kind && !other.Devices.Except(fault.Devices).Any());
                break;
            case FaultKind.ChannelsJammed:
                air.JammedChannels = _inForce.Aggregate(0, (channels, other) => channels | other.Channels);
                break;
            case FaultKind.NetworkKeyRolled:
                rollNetworkKey();
                break;
        }
    }
}
