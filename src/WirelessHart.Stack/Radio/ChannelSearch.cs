using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.Radio;

/// <summary>
/// Has the module listen for advertisements on each channel in turn (SPEC-085 9.4.2.3). The order of the channels and
/// the pauses between them are random, because a fixed rhythm can fall into step with an advertiser and never hear it.
/// </summary>
internal sealed class ChannelSearch(Scheduler scheduler, IRandom random, RadioUpdates updates) : TimedPart(scheduler)
{
    /// <summary>SPEC-085 Table 5, ChannelSearchTime, in milliseconds.</summary>
    public const int Dwell = 400;

    private int _channels;
    private int _meanPause;
    private long _roundInterval;

    // The channels that have not had their turn in this round.
    private int _left;
    private long _nextRoundAt;
    private long _turnEnd = Time.Never;

    /// <summary>Searches these channels, and sleeps for so many milliseconds after each, on average.</summary>
    public void Start(int channels, int meanPause = 0) => Begin(channels, meanPause, 0);

    /// <summary>Searches every channel once in each interval, and sleeps for the rest of it.</summary>
    public void StartPassive(long interval) => Begin(Hopping.AllChannels, 0, interval);

    public void Stop() => Listen(0, Time.Never);

    public override void OnDue()
    {
        if (IsDue(_turnEnd))
        {
            NextTurn();
        }
    }

    private static int CountOf(int channels)
    {
        int count = 0;
        for (; channels != 0; channels &= channels - 1)
        {
            count++;
        }

        return count;
    }

    private void Begin(int channels, int meanPause, long roundInterval)
    {
        _channels = channels;
        _meanPause = meanPause;
        _roundInterval = roundInterval;
        _nextRoundAt = _left = 0;
        NextTurn();
    }

    private void NextTurn()
    {
        if (_left == 0 && Scheduler.Now < _nextRoundAt)
        {
            Listen(0, _nextRoundAt);
            return;
        }

        if (_left == 0)
        {
            // The rest between passive rounds varies by a twentieth, for the same reason.
            int early = random.Below((int)(_roundInterval / Time.Millisecond / 20) + 1);
            _left = _channels;
            _nextRoundAt = Scheduler.Now + _roundInterval - (early * Time.Millisecond);
        }

        int rest = _left;
        for (int passed = random.Below(CountOf(_left)); passed > 0; passed--)
        {
            rest &= rest - 1;
        }

        int channel = rest & -rest;
        _left &= ~channel;
        Listen(channel, Scheduler.Now + ((Dwell + random.Below((2 * _meanPause) + 1)) * Time.Millisecond));
    }

    private void Listen(int channels, long until)
    {
        _turnEnd = WakeAt(until);
        updates.Search.Clear().UInt16(channels).UInt16(Dwell).Byte(1).Int32(2 * _meanPause);
        updates.Mark(RadioChanges.Search);
    }
}
