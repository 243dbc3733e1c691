using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Management;

/// <summary>Reads health reports into the records of devices and paths, and passes on alarms.</summary>
internal sealed class HealthReports(
    Scheduler clock, NetworkEvents events, DeviceDirectory directory, WakeQueue wakeQueue, Topology topology,
    Alarms alarms)
{
    // Even an edge that carries nothing has had a keep-alive by then, and on a bad path many.
    private const long TrialTime = 40 * Time.Second;

    public void Read(DeviceRecord device, CommandReader responses)
    {
        while (responses.MoveNext())
        {
            if (responses.Length < 3 || !HartCode.IsSuccessOrWarning(responses.Byte(0)))
            {
                continue;
            }

            events.OnReported(device, responses);
            switch (responses.Number)
            {
                case CommandNumber.ReportDeviceHealth:
                    device.HealthReport = responses.Buffer.AsSpan(responses.Offset + 1, responses.Length - 1).ToArray();
                    break;
                case CommandNumber.ReportNeighborHealth:
                    ReadNeighborHealth(device, responses, isReport: true);
                    break;
                case CommandNumber.ReportNeighborSignalLevels:
                    foreach (int at in NeighborEntries.In(responses, NeighborReports.SignalLength))
                    {
                        Hear(device, responses.UInt16(at), responses.Byte(at + 2));
                    }

                    break;
                case >= CommandNumber.PathFailed and <= CommandNumber.TransportFailed:
                    alarms.Handle(device, responses.Number, responses.UInt16(1));
                    break;
                default:
                    break;
            }
        }
    }

    /// <summary>Takes a response to command 780. Some devices reset their counters with each health report.</summary>
    public void ReadNeighborHealth(DeviceRecord device, CommandReader response, bool isReport)
    {
        foreach (int at in NeighborEntries.In(response, NeighborReports.HealthLength))
        {
            Hear(device, response.UInt16(at), response.Byte(at + 3));
            if (device.Uplinks.Find(edge => edge.Parent.Nickname == response.UInt16(at)
                && edge is { IsRetired: false, Graph: not Installation.Absent }) is { } edge)
            {
                Count(edge, response.UInt16(at + 4), response.UInt16(at + 6));
                bool wasReset = isReport && device.Capabilities is { SaturatingCounters: true };
                edge.Reported = wasReset ? (0, 0) : edge.Reported;
            }
        }
    }

    private void Hear(DeviceRecord device, int nickname, int levelByte)
    {
        if (directory.ByNickname(nickname) is { } neighbor && neighbor != device && (sbyte)levelByte != sbyte.MinValue)
        {
            topology.Hear(device, neighbor, (sbyte)levelByte);
        }
    }

    private void Count(Edge edge, int transmitted, int failed)
    {
        int attempts = (transmitted - edge.Reported.Transmitted) & 0xFFFF;
        int failures = (failed - edge.Reported.Failed) & 0xFFFF;
        edge.Reported = (transmitted, failed);

        // Counters that seem to have run backwards were reset, or came in a report that was overtaken.
        if (failures <= attempts && attempts <= short.MaxValue)
        {
            edge.Attempts += attempts;
            edge.Path.Count(attempts, failures);
        }

        if (edge.IsOnTrial || edge.HasFailed)
        {
            edge.IsOnTrial &= clock.Now - TrialTime < edge.EstablishedAt;
            topology.Invalidate();
            wakeQueue.Wake(edge.Child);
        }
    }
}
