using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>Something that happened to a device, so many times in a row.</summary>
internal sealed record LogEntry(double At, string Address, Severity Severity, string Text, int Count);

/// <summary>Follows a gateway's events, on its thread and in bounded memory, and changes nothing in it.</summary>
internal sealed class NetworkWatch
{
    /// <summary>Addresses that were never admitted are unproved, so anyone could make up any number of them.</summary>
    public const int MostStrangers = 64;

    public const int LongestLog = 200;

    private const int LatenciesRemembered = 1000;
    private const long StrangersShownFor = 3600 * Time.Second;

    private readonly Dictionary<long, MoteHistory> _motes = [];
    private readonly List<long> _strangers = [];
    private readonly List<LogEntry> _log = [];

    public NetworkWatch(NetworkGateway gateway, IReadOnlyList<ListedDevice>? listed = null)
    {
        Gateway = gateway;
        Roster = new Roster(gateway, listed ?? []);
        gateway.Events.Arrived += OnArrived;
        gateway.Events.Published += OnPublished;
        gateway.Events.StateChanged += OnStateChanged;
        gateway.Events.JoinRefused += OnJoinRefused;
        gateway.Events.Alarmed += OnAlarmed;
    }

    public NetworkGateway Gateway { get; }

    public Roster Roster { get; }

    public Traffic Traffic { get; } = new(LatenciesRemembered);

    public Trend Trend { get; } = new();

    /// <summary>The devices that have only ever been refused, and have tried of late.</summary>
    public IEnumerable<long> Strangers =>
        _strangers.Where(stranger => Gateway.Now - _motes[stranger].Refusal?.At < StrangersShownFor);

    /// <summary>Newest first.</summary>
    public IReadOnlyList<LogEntry> Log => _log;

    public MoteHistory HistoryOf(long address) =>
        _motes.TryGetValue(address, out MoteHistory? known) ? known : _motes[address] = new MoteHistory();

    public ListedDevice? ListingOf(long address) => Gateway.Directory.ByAddress(address) is { } device
        ? Roster.Find(device)
        : Roster.Find(address, HistoryOf(address).Refusal?.LongTag ?? []);

    private void OnArrived(DeviceRecord device, Arrival arrival)
    {
        MoteHistory history = HistoryOf(device.LongAddress);
        history.Reach(JoinStep.Keyed, Gateway.Now);
        if (arrival.Peer == Nickname.Gateway)
        {
            history.Traffic.Add(Gateway.Now, arrival);
            Traffic.Add(Gateway.Now, arrival);
            Trend.OnPacket(Gateway.Now, arrival);
        }
    }

    private void OnPublished(DeviceRecord device, CommandReader responses)
    {
        MoteHistory history = HistoryOf(device.LongAddress);
        history.Reach(JoinStep.Publishing, Gateway.Now);
        history.OnPublished(responses, Gateway.Now);

        // A mote is held to its listed rate, or to the one that it asked for if that is faster.
        long?[] periods = [Roster.Find(device)?.Period, (long?)(UpdateRate.Of(device).Asked * Time.Second)];
        history.Delivery.Add(Gateway.Now, periods.Min());
    }

    private void OnStateChanged(DeviceRecord device)
    {
        Trend.OnOperational(Gateway.Now, Gateway.Devices.Count(mote => mote.State == DeviceState.Operational));
        MoteHistory history = HistoryOf(device.LongAddress);
        switch (device.State)
        {
            case DeviceState.Joining:
                _strangers.Remove(device.LongAddress);
                history.Refusal = null;
                history.StartJoin();
                history.Reach(JoinStep.Admitted, Gateway.Now);
                string again = device.Joins > 1 ? " again" : "";
                Note(device.LongAddress, Severity.Info, $"Admitted{again}, through {Roster.NameOf(device.Proxy)}");
                break;
            case DeviceState.Quarantined:
                history.Reach(JoinStep.Linked, Gateway.Now);
                break;
            case DeviceState.Operational:
                history.Reach(JoinStep.Operational, Gateway.Now);
                Note(device.LongAddress, Severity.Info, "Operational");
                break;
            default:
                Note(device.LongAddress, Severity.Error, "Out of the network");
                break;
        }
    }

    private void OnJoinRefused(long address, JoinRefusal reason, JoinRequest? request)
    {
        if (Gateway.Directory.ByAddress(address) == null && !_strangers.Contains(address))
        {
            if (_strangers.Count == MostStrangers)
            {
                long stalest = _strangers.MinBy(stranger => _motes[stranger].Refusal?.At);
                _strangers.Remove(stalest);
                _motes.Remove(stalest);
            }

            _strangers.Add(address);
        }

        MoteHistory history = HistoryOf(address);
        history.Refusal = new Refusal(reason, Gateway.Now, (history.Refusal?.Count ?? 0) + 1, request?.LongTag ?? []);
        Note(address, Severity.Error, $"Join refused: {Diagnosis.Explain(reason).Cause}");
    }

    private void OnAlarmed(DeviceRecord reporter, int command, int subject)
    {
        string other = Gateway.Directory.ByNickname(subject) is { } device ? Roster.NameOf(device) : subject switch
        {
            Nickname.Manager => "the manager",
            Nickname.Gateway => "the gateway",
            _ => $"{subject:X4}",
        };
        Note(reporter.LongAddress, Severity.Warning, command switch
        {
            CommandNumber.PathFailed => $"Path to {other} failed",
            CommandNumber.GraphRouteFailed => $"Graph route {subject} failed",
            CommandNumber.TransportFailed => $"No answer from {other}",
            _ => $"Source route failed at {other}",
        });
    }

    // What a device keeps repeating takes one line, so that it does not push out the rest.
    private void Note(long address, Severity severity, string text)
    {
        var entry = new LogEntry(Time.ToSeconds(Gateway.Now), Names.Address(address), severity, text, 1);
        int previous = _log.FindIndex(earlier => earlier.Address == entry.Address);
        if (previous >= 0 && _log[previous].Text == text)
        {
            entry = entry with { Count = _log[previous].Count + 1 };
            _log.RemoveAt(previous);
        }
        else if (_log.Count == LongestLog)
        {
            _log.RemoveAt(LongestLog - 1);
        }

        _log.Insert(0, entry);
    }
}
