using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Management;

/// <summary>Reads health reports into the records of devices and paths, and passes on alarms.</summary>
internal sealed class HealthReports(NetworkEvents events, DeviceDirectory directory, Topology topology, Alarms alarms)
{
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
                    ReadNeighborHealth(device, responses);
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

    private PathRecord? Hear(DeviceRecord device, int nickname, int levelByte)
    {
        return directory.ByNickname(nickname) is { } neighbor && neighbor != device
            && (sbyte)levelByte != sbyte.MinValue
            ? topology.Hear(device, neighbor, (sbyte)levelByte)
            : null;
    }

    private void ReadNeighborHealth(DeviceRecord device, CommandReader response)
    {
        foreach (int at in NeighborEntries.In(response, NeighborReports.HealthLength))
        {
            PathRecord? path = Hear(device, response.UInt16(at), response.Byte(at + 3));
            if (device.Uplinks.Find(edge => edge.Path == path && edge.IsEstablished) is { } edge)
            {
                (int transmitted, int failed) = (response.UInt16(at + 4), response.UInt16(at + 6));
                int attempts = (transmitted - edge.Reported.Transmitted) & 0xFFFF;
                int failures = (failed - edge.Reported.Failed) & 0xFFFF;
                edge.Reported = device.Capabilities is { SaturatingCounters: true } ? (0, 0) : (transmitted, failed);

                // Counters that seem to have run backwards were reset, or came in a report that was overtaken.
                if (failures <= attempts && attempts <= short.MaxValue)
                {
                    edge.Path.Count(attempts, failures);
                }
            }
        }
    }
}
