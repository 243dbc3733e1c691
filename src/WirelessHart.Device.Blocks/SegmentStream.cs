using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Blocks;

/// <summary>
/// The block-transfer timetable, and the transfer responses that go on it (SPEC-085 Table 18). To the publisher a
/// response is one more publication, which fills a packet and waits for all others.
/// </summary>
internal sealed class SegmentStream
{
    // In milliseconds. A mote may send four packets a second; the manager trims that if it must.
    private const int ReadPeriod = 250;
    private const int WritePeriod = 500;
    private const int None = -1;

    public readonly Publication Publication = new() { Size = Packets.MostPayload - Tpdu.StatusLength };

    /// <summary>The position of the segment that the publication stands for.</summary>
    public int Position;

    private readonly DeviceCore _device;
    private readonly Bandwidth _bandwidth;
    private OpenBlock? _block;
    private int _asked = None;
    private int _unsent;
    private long _sendAt;
    private bool _joined;

    public SegmentStream(DeviceCore device)
    {
        _device = device;
        _bandwidth = new Bandwidth(device, ApplicationDomain.BlockTransfer);
        Publication.Request[1] = BlockLayout.Segment;
        Publication.Request[2] = BlockLayout.HeaderLength;
        ((Publisher)device.Publisher).AddTransfers(Publication, _bandwidth);
    }

    /// <summary>Whether there is a timetable, or may yet be one.</summary>
    public bool IsUsable => _block != null && !(_bandwidth.IsDenied && _bandwidth.Granted == 0);

    /// <summary>Asks for the timetable of a transfer with the gateway, or with null gives it back.</summary>
    public void Serve(OpenBlock? block)
    {
        _block = block;
        _asked = None;
        _unsent = Publication.Due = 0;
        _bandwidth.Wanted = block == null ? 0 : block.IsWritten ? WritePeriod : ReadPeriod;
    }

    /// <summary>Has a transfer request answered. The next segments follow, as far as the window goes.</summary>
    public void Answer(int position)
    {
        _asked = position;
        _device.Stirred = true;
    }

    public long Send(long now)
    {
        // A mote may still hold the timetable from before it left the network, or its sensor processor restarted.
        if (_joined != _device.Joined)
        {
            _joined = _device.Joined;
            _bandwidth.Forget();
            if (_joined)
            {
                _device.Network.RequestBandwidth(ApplicationDomain.BlockTransfer, 0);
            }
        }

        long deadline = _bandwidth.Poll(now), period = _bandwidth.Granted * Time.Millisecond;
        bool streams = _block is { IsWritten: false } && _unsent > 0
            && _unsent < Time.Earlier(_block.Length, _block.Wanted + (long)BlockLayout.Window);
        if (period == 0 || (_asked == None && !streams))
        {
            return deadline;
        }

        if (now >= _sendAt)
        {
            _sendAt = (now - _sendAt < period ? _sendAt : now) + period;
            if (Publication.Due == 0)
            {
                Position = _asked != None ? _asked : _unsent;
                _unsent = Position + _block!.SegmentLength > _unsent ? Position + _block.SegmentLength : _unsent;
                _asked = None;
                Publication.Due = Publication.Air;
            }
        }

        return Time.Earlier(deadline, _sendAt);
    }
}
