using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>Runs the event notifications that are mapped to no sub-device, and so are the gateway's own.</summary>
internal sealed class GatewayEvents(
    Scheduler clock, GatewayCalendar calendar, StateStore store, GatewayStatus status, HostPublisher publisher)
{
    /// <summary>The status is looked at twice in the shortest de-bounce interval (SPEC-151 7.85).</summary>
    public const int ShortestDebounce = Periods.Second / 5;

    private const long ScanPeriod = 100 * Time.Millisecond;

    private readonly Dictionary<int, EventWatch> _watches = [];
    private bool _scanning;

    private IEnumerable<int> SwitchedOn =>
        (store.State.Events ?? []).Keys.Where(number => IsOwn(number) && SettingsOf(number).Control != 0);

    public bool IsOwn(int number) =>
        number < HostPublisher.Capacity && store.State.EventSources.GetValueOrDefault(number) == 0;

    public EventSettings SettingsOf(int number) => store.State.Events?.GetValueOrDefault(number) ?? new EventSettings();

    public EventWatch WatchOf(int number) =>
        _watches.TryGetValue(number, out EventWatch? watch) ? watch : _watches[number] = new EventWatch();

    /// <summary>Starts or stops watching, after the settings have changed. What was latched stays.</summary>
    public void Apply()
    {
        foreach ((int number, EventWatch watch) in _watches)
        {
            watch.Counter = SwitchedOn.Contains(number) ? watch.Counter : null;
        }

        if (!_scanning && SwitchedOn.Any())
        {
            _scanning = true;
            clock.At(clock.Now, Scan);
        }
    }

    public void OnListChanged()
    {
        foreach (EventWatch watch in _watches.Values)
        {
            watch.Listener.ListChanged = watch.Counter != null;
        }
    }

    /// <summary>The data of command 119, as far as the mask goes.</summary>
    public byte[] Show(int number) =>
    [
        (byte)number,
        .. WatchOf(number).Show(StatusFor(WatchOf(number)), store.State.ChangeCounter)
            .Take(EventWatch.StatusAt + SettingsOf(number).Mask.Length),
    ];

    public void Acknowledge(int number, byte[] record)
    {
        WatchOf(number).Acknowledge(record, TimeOfDay(clock.Now));
        status.HasEventOverflow = _watches.Values.Any(watch => watch.HasOverflowed);
    }

    private long TimeOfDay(long time) => DeviceClock.TimeOfDay(calendar.At(time));

    private byte[] StatusFor(EventWatch watch) =>
        [(byte)status.Tell(watch.Listener), .. status.Additional(watch.Listener)];

    private void Scan()
    {
        foreach (int number in SwitchedOn)
        {
            (EventWatch watch, EventSettings settings) = (WatchOf(number), SettingsOf(number));
            watch.SentAt = watch.Counter == null && !watch.IsPending ? clock.Now : watch.SentAt;
            watch.Scan(settings, StatusFor(watch), store.State.ChangeCounter, clock.Now, TimeOfDay);
            status.HasEventOverflow |= watch.HasOverflowed;
            if (watch.SentAt is not { } sent
                || clock.Now >= sent + Time.FromHart(watch.IsPending ? settings.Retry : settings.LongestPeriod))
            {
                watch.SentAt = clock.Now;
                publisher.SendOwn(CommandNumber.AcknowledgeEvent, new Reply(HartCode.Success, 0, Show(number)));
            }
        }

        _scanning = SwitchedOn.Any();
        if (_scanning)
        {
            clock.At(clock.Now + ScanPeriod, Scan);
        }
    }
}
