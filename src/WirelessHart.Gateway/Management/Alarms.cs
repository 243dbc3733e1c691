using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>Acts on the alarms that devices raise: commands 788 to 791.</summary>
internal sealed class Alarms(
    GatewayCounters counters, NetworkEvents events, DeviceDirectory directory, Topology topology,
    SecurityManager security, SilenceWatch silence)
{
    /// <summary>Renews the keys of a failed session, or marks a failed edge and probes its other end.</summary>
    public void Handle(DeviceRecord device, int command, int subject)
    {
        counters.Alarms++;
        events.OnAlarm(device, command, subject);
        DeviceRecord? other = directory.ByNickname(subject);
        Edge? edge = device.Uplinks.Concat(device.Downlinks)
            .FirstOrDefault(edge => !edge.IsRetired && (edge.Parent == other || edge.Child == other));
        if (command == CommandNumber.TransportFailed)
        {
            security.RollSessionKeys(device);
        }
        else if (edge is { IsEstablished: true } && other != null && command != CommandNumber.GraphRouteFailed)
        {
            edge.Unanswered += 2;
            edge.HasFailed |= command == CommandNumber.PathFailed;
            other.UnreachableFrom.Add(device);
            topology.Invalidate();
            silence.Probe(other);
        }
    }
}
