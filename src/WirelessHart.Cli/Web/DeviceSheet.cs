using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Web;

/// <summary>The page's table of devices, for a spreadsheet.</summary>
internal static class DeviceSheet
{
    public static byte[] Of(NetworkSnapshot network) => Spreadsheet.Write(network.Devices,
    [
        ("name", device => device.Name),
        ("address", device => device.Address),
        ("state", device => device.State),
        ("hops", device => device.Hops),
        ("neighbours", device => device.Neighbors),
        ("rssi", device => device.Rssi),
        ("updateRateSeconds", device => device.Rate.Asked),
        ("grantedRateSeconds", device => device.Rate.Granted),
        ("expected", device => device.Delivery.Expected),
        ("delivered", device => device.Delivery.Received),
        ("latencyP95Seconds", device => device.Traffic.P95),
        ("batteryYears", device => device.BatteryYears),
        ("reading", device => device.Reading?.Value),
        ("units", device => device.Reading?.Units),
        ("quality", device => device.Reading?.Quality),
        ("secondsSinceHeard", device => network.Now - device.LastHeard),
        ("findings", device => network.Findings.Where(finding => finding.Devices.Contains(device.Name))
            .Select(finding => finding.Title).Union(device.Findings.Select(finding => finding.Title)).ToArray()),
    ]);
}
