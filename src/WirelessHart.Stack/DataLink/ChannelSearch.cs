using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// Has the module listen for advertisements on each channel in turn (SPEC-085 9.4.2.3). Every round starts on a random
/// channel and at a random moment, because a fixed rhythm can fall into step with an advertiser and never hear it.
/// </summary>
internal sealed class ChannelSearch(WirelessNode node)
{
    /// <summary>SPEC-085 Table 5, ChannelSearchTime, in milliseconds.</summary>
    public const int Dwell = 400;

    private int _channels;
    private int _pause;
    private long _roundInterval;

    // A round has two legs: from its first channel up, and then the channels below that one.
    private int _secondLeg;
    private long _roundStart;
    private long _legEnd = Time.Never;

    /// <summary>Searches these channels, and sleeps for so many milliseconds after each.</summary>
    public void Start(int channels, int pause = 0) => Begin(channels, pause, 0);

    /// <summary>Searches every channel once in each interval, and sleeps for the rest of it.</summary>
    public void StartPassive(long interval) => Begin(Hopping.AllChannels, 0, interval);

    public void Stop() => Listen(0, Time.Never);

    public void RunTimers()
    {
        if (!node.IsDue(_legEnd))
        {
            return;
        }

        if (_secondLeg != 0)
        {
            StartLeg(_secondLeg);
        }
        else if (node.Now < _roundStart + _roundInterval)
        {
            Listen(0, _roundStart + _roundInterval);
        }
        else
        {
            StartRound();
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

    private void Begin(int channels, int pause, long roundInterval)
    {
        _channels = channels;
        _pause = pause;
        _roundInterval = roundInterval;
        StartRound();
    }

    private void StartRound()
    {
        int firstLeg = _channels;
        for (int passed = node.Ports.Random.Below(CountOf(_channels)); passed > 0; passed--)
        {
            firstLeg &= firstLeg - 1;
        }

        _roundStart = node.Now;
        _secondLeg = _channels;
        StartLeg(firstLeg);
    }

    // The last leg runs over by a random part of a channel's turn, which shifts the next round against the advertiser.
    private void StartLeg(int channels)
    {
        int turn = Dwell + _pause;
        _secondLeg &= ~channels;
        long length = (CountOf(channels) * turn) + (_secondLeg == 0 ? node.Ports.Random.Below(turn) : 0);
        Listen(channels, node.Now + (length * Time.Millisecond));
    }

    private void Listen(int channels, long until)
    {
        _legEnd = node.WakeAt(until);
        node.Mirror.Search.Clear().UInt16(channels).UInt16(Dwell).Byte(1).Int32(_pause);
        node.Mirror.Mark(RadioChanges.Search);
    }
}
