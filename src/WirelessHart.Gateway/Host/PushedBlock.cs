using WirelessHart.Gateway.Basics;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Device.Blocks.BlockLayout;

namespace WirelessHart.Gateway.Host;

/// <summary>A block that the host writes. The device takes segments in order, so a loss repeats all.</summary>
internal sealed class PushedBlock(BlockFields opened, Scheduler clock, Action<byte[]> post)
    : ProxiedBlock(opened, clock, post)
{
    // This fits behind the longest source route.
    private const int SegmentLength = 64;
    private const int MostOnTheirWay = 6 * SegmentLength;

    // The host runs only a little ahead, so that its progress is nearly the device's.
    private const int MostHeld = 2 * MostOnTheirWay;

    // The bytes that the device has not confirmed.
    private readonly List<byte> _bytes = [];
    private int _confirmed;
    private int _sent;
    private int _repeatedFrom = -1;
    private bool _ended;
    private bool _endSent;
    private bool _endConfirmed;

    protected override bool IsAwaiting => _sent > _confirmed || (_endSent && !_endConfirmed);

    private int Held => _confirmed + _bytes.Count;

    public override void Drain(Action<Reply> done) =>
        Wait(() => _ended && !_endConfirmed ? null : new Reply(HartCode.Success, 0, []), done);

    protected override Reply? Answer(BlockFields request)
    {
        if (request.DeviceCount != Opened.DeviceCount)
        {
            return new Reply(NotOpen, 0, []);
        }

        if (Position(request.MasterCount, Opened.MasterCount, Held) == Held && !_ended)
        {
            if (_bytes.Count >= MostHeld)
            {
                return null;
            }

            _bytes.AddRange(request.Data);
            _ended = request.IsLast;
        }

        return new Reply(HartCode.Success, 0, Opened.Next(Held, 0, _ended));
    }

    protected override void Take(BlockFields response)
    {
        int position = Position(response.MasterCount, Opened.MasterCount, _confirmed);
        if (response.DeviceCount != Opened.DeviceCount || position < _confirmed || position > Held)
        {
            return;
        }

        _endConfirmed |= response.IsLast && position == Held;
        if (position > _confirmed)
        {
            _bytes.RemoveRange(0, position - _confirmed);
            (_confirmed, _sent, ProgressAt) = (position, Math.Max(_sent, position), Now);
        }
        else if (_repeatedFrom != position && IsAwaiting)
        {
            // The device has left out a segment that came too early.
            (_repeatedFrom, _sent, _endSent) = (position, position, false);
        }
    }

    protected override void Send()
    {
        if (IsAwaiting && Now >= Math.Max(PostedAt, ProgressAt) + RepeatAfter)
        {
            (_sent, _endSent) = (_confirmed, false);
        }

        int length = Math.Min(SegmentLength, Opened.Length);
        while (!_endSent && !_endConfirmed && _sent < _confirmed + MostOnTheirWay && (_ended || _sent + length <= Held))
        {
            byte[] data = [.. _bytes.Skip(_sent - _confirmed).Take(length)];
            _endSent = _ended && _sent + data.Length == Held;
            Post(Opened.Next(_sent, 0, _endSent, data));
            _sent += data.Length;
        }
    }
}
