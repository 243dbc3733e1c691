using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.Radio;

/// <summary>
/// Starts the slot clock of an access point's module. Once a network runs, a module must start where its slots do, to
/// a fraction of the receive window, or the motes would not hear it. So the host follows the slots closely.
/// </summary>
internal sealed class AccessPointClock(Scheduler scheduler, NetworkClock clock, RadioUpdates updates)
{
    public const long StatusInterval = 2 * Time.Second;

    // What 100 ppm come to between two statuses. One that seems later than that was held up on the line.
    private const long MostDrift = StatusInterval / 10_000;

    // Unless it came promptly, and shows that the module stood still, as a simulated one can.
    private const long LongestRoundTrip = 30 * Time.Millisecond;
    private const long Standstill = Time.Second;

    // Far more than the estimate can be wrong by, since a slot number used twice would repeat a nonce.
    private const int RestingSlots = 20;

    private const long MostApart = 200;

    // A module that is further ahead may have sent in the slot that it is set back to, so it is stopped first.
    private const long MostAhead = 1500;

    private const int StartLength = RadioLink.RecordHeaderLength + Advertisement.AsnLength;

    private bool _networkRuns;
    private bool _startInFlight;
    private bool _isFarAhead;
    private long _nextAskedAt;

    /// <summary>When the module is to be told that a slot starts.</summary>
    public long StartAt { get; private set; } = Time.Never;

    /// <summary>Whether the module has confirmed that it keeps the slots.</summary>
    public bool IsRunning { get; private set; }

    public void Stop()
    {
        IsRunning = _startInFlight = _isFarAhead = false;
        StartAt = Time.Never;
    }

    /// <summary>
    /// Takes the time of another access point on the same host. A module that runs is started again whenever its own
    /// crystal has taken it a part of the receive window away.
    /// </summary>
    public void Follow(NetworkClock other)
    {
        long apart = other.StartOf(0) - clock.StartOf(0);
        if (IsRunning && (apart is > -MostApart and < MostApart || StartAt != Time.Never))
        {
            return;
        }

        _networkRuns = true;
        clock.Set(0, other.StartOf(0));
        if (IsRunning)
        {
            _isFarAhead = apart > MostAhead;
            Plan(clock.Asn + 2);
        }
    }

    /// <summary>Plans to start a module in step with the network. Returns false if no network runs yet.</summary>
    public bool PlanRestart()
    {
        if (_networkRuns)
        {
            Plan(clock.Asn + RestingSlots);
        }

        return _networkRuns;
    }

    /// <summary>Returns false if the module must be opened anew. A start that is repeated would come late.</summary>
    public bool StartIfDue(RadioLinkChannel channel)
    {
        if (_isFarAhead || (_startInFlight && scheduler.Now >= channel.RetryAt))
        {
            return false;
        }

        if (_startInFlight && channel.IsFree)
        {
            _startInFlight = false;
            updates.Mark(RadioChanges.Status);
        }

        if (scheduler.Now < StartAt)
        {
            return true;
        }

        long asn = clock.AsnAt(scheduler.Now + TimeOnLine(StartLength) + (Time.Slot / 2));
        if (!channel.IsFree)
        {
            Plan(asn + 1);
            return true;
        }

        // In a message of its own, whose time on the line is known.
        channel.BeginRecord(RecordType.StartNetwork, Advertisement.AsnLength);
        channel.Outgoing.Integer(asn, Advertisement.AsnLength);
        channel.EndRecord();
        channel.Flush(scheduler.Now);
        _startInFlight = true;
        StartAt = Time.Never;
        return true;
    }

    /// <summary>When a slot really began, given when a status in a message of this length makes it seem to.</summary>
    public long Measure(long asn, long seeming, int payloadLength)
    {
        long start = seeming - TimeOnLine(payloadLength);
        long latest = clock.StartOf(asn) + (IsRunning ? MostDrift : 0);
        bool prompt = IsRunning && scheduler.Now - _nextAskedAt is >= 0 and <= LongestRoundTrip;
        bool heldUp = _networkRuns && start > latest && !(prompt && start >= latest + Standstill);
        IsRunning = _networkRuns = true;
        _nextAskedAt = scheduler.Now + StatusInterval;
        return heldUp ? latest : start;
    }

    private static long TimeOnLine(int payloadLength) =>
        (RadioLink.HeaderLength + payloadLength + RadioLink.ChecksumLength) * RadioLink.BitsPerByte * Time.Second
        / RadioLink.DefaultBaudRate;

    private void Plan(long asn) => StartAt = clock.StartOf(asn) - TimeOnLine(StartLength);
}
