using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Simulation.Engine;

/// <summary>Where and when to listen for advertisements: each channel in turn, in bursts with sleep between.</summary>
internal sealed class ChannelSearch
{
    public const int RecordLength = 9;

    private int _channelMap;
    private long _dwell;
    private int _dwellsAwake;
    private long _sleep;
    private long _dwellNumber;
    private long _dwellStart;

    public bool IsOn => _channelMap != 0;

    public void Stop() => _channelMap = 0;

    /// <summary>Takes the body of a Search record. Returns false if it asks for no listening at all.</summary>
    public bool Load(byte[] body, int offset, long now)
    {
        int map = Bytes.ReadUInt16(body, offset) & Hopping.AllChannels, dwell = Bytes.ReadUInt16(body, offset + 2);
        if (map != 0 && (dwell == 0 || body[offset + 4] == 0))
        {
            return false;
        }

        _channelMap = map;
        _dwell = dwell * Time.Millisecond;
        _dwellsAwake = body[offset + 4];
        _sleep = Bytes.Read(body, offset + 5, 4) * Time.Millisecond;
        _dwellNumber = 0;
        _dwellStart = now;
        return true;
    }

    /// <summary>
    /// Without a slot clock: the dwell that is under way at <paramref name="earliest"/>, or the next.
    /// </summary>
    public (long From, long Until, int Channel) NextWindow(long earliest)
    {
        while (_dwellStart + _dwell <= earliest)
        {
            _dwellNumber++;
            _dwellStart += _dwell + (_dwellNumber % _dwellsAwake == 0 ? _sleep : 0);
        }

        return (Math.Max(earliest, _dwellStart), _dwellStart + _dwell, Hopping.Channel(_channelMap, _dwellNumber, 0));
    }

    /// <summary>With a slot clock: the channel for a slot that no cell uses.</summary>
    public int ChannelIn(long asn) => Hopping.Channel(_channelMap, asn * Time.Slot / _dwell, 0);
}
