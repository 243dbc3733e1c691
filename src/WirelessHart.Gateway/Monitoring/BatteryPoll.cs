using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>Asks each mote for its battery life, which no health report gives (SPEC-155, command 778).</summary>
internal sealed class BatteryPoll
{
    private const int ReadBatteryLife = 778;

    // What a mote says if it has no battery, or its application has given no figure.
    private const int NoFigure = 0xFFFF;

    private const double DaysInAYear = 365.25;
    private const long AfterJoining = 300 * Time.Second;
    private const long Interval = 3600 * Time.Second;

    private readonly NetworkWatch _watch;
    private readonly Dictionary<DeviceRecord, long> _dueAt = [];

    private BatteryPoll(NetworkWatch watch) => _watch = watch;

    /// <summary>A mote is asked when a packet of its own has just shown that it can be reached.</summary>
    public static void Start(NetworkWatch watch) => watch.Gateway.Events.Arrived += new BatteryPoll(watch).OnArrived;

    private void OnArrived(DeviceRecord device, Arrival arrival)
    {
        NetworkGateway gateway = _watch.Gateway;
        if (device is { State: DeviceState.Operational, IsAccessPoint: false }
            && !_dueAt.TryAdd(device, gateway.Now + AfterJoining) && gateway.Now >= _dueAt[device])
        {
            _dueAt[device] = gateway.Now + Interval;
            byte[] request = new ByteWriter(3).UInt16(ReadBatteryLife).Byte(0).Buffer;
            gateway.Send(device, request, answer => Note(device, answer));
        }
    }

    private void Note(DeviceRecord device, byte[]? answer)
    {
        // The response follows the two status bytes.
        byte[] responses = [.. answer?.Skip(2) ?? []];
        CommandReader response = new CommandReader().Start(responses, 0, responses.Length);
        if (response.MoveNext() && response is { Number: ReadBatteryLife, Length: >= 3 }
            && HartCode.IsSuccessOrWarning(response.Byte(0)))
        {
            _watch.HistoryOf(device.LongAddress).BatteryYears =
                response.UInt16(1) is var days and not NoFigure ? Math.Round(days / DaysInAYear, 2) : null;
        }
    }
}
