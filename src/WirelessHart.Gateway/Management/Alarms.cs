using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>Acts on the alarms that devices raise: commands 788 to 791.</summary>
internal sealed class Alarms(
    GatewayCounters counters, NetworkEvents events, DeviceDirectory directory, Topology topology,
    PipeTable pipes, Admissions admissions, SilenceWatch silence)
{
    // A relay has tried a neighbour about so many times when it gives a packet up.
    private const int AttemptsOfFailedRoute = 12;

    /// <summary>Has a failed session made anew, or marks a failed path and probes its other end.</summary>
    public void Handle(DeviceRecord device, int command, int subject)
    {
        counters.Alarms++;
        events.OnAlarm(device, command, subject);
        if (command == CommandNumber.TransportFailed && subject == Nickname.Gateway)
        {
            pipes.Gateway(device)?.AskForNewSession();
        }
        else if (command == CommandNumber.TransportFailed && subject == Nickname.Manager)
        {
            // That session cannot be replaced from within, so the device must rejoin (SPEC-085 9.2.4.2).
            admissions.Expel(device);
        }
        else if (command != CommandNumber.TransportFailed && Unreachable(command, subject) is { } other
            && device.PathTo(other) is { } path && device.EdgeOver(path) != null)
        {
            if (command == CommandNumber.PathFailed)
            {
                path.Fail();
            }
            else
            {
                path.Count(AttemptsOfFailedRoute, AttemptsOfFailedRoute);
            }

            topology.Invalidate();
            silence.Probe(other);
        }
    }

    // A failed graph is named by its id, which for a downstream graph tells the device that it leads to.
    private DeviceRecord? Unreachable(int command, int subject) =>
        directory.ByNickname(command == CommandNumber.GraphRouteFailed ? Routes.NicknameOf(subject) : subject);
}
