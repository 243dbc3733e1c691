using WirelessHart.Gateway.Basics;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Device.Blocks.BlockLayout;

namespace WirelessHart.Gateway.Host;

/// <summary>A block that the host reads. The device sends a window ahead, and is told of each gap.</summary>
internal sealed class PulledBlock(BlockFields opened, Scheduler clock, Action<byte[]> post)
    : ProxiedBlock(opened, clock, post)
{
    // Segments that took another way may come this much later.
    private const long GapPatience = 5 * Time.Second;

    // The bytes from the host's last request on, and the segments behind a gap.
    private readonly List<byte> _bytes = [];
    private readonly SortedDictionary<int, byte[]> _early = [];
    private int _first;
    private int _told;
    private int? _length;

    protected override bool IsAwaiting => Wanted != _length && _bytes.Count < 2 * Window;

    private int Wanted => _first + _bytes.Count;

    protected override Reply? Answer(BlockFields request)
    {
        int position = Position(request.DeviceCount, Opened.DeviceCount, _first);
        if (request.MasterCount != Opened.MasterCount || position < _first || position > Wanted || request.Length > 0)
        {
            return new Reply(request.MasterCount != Opened.MasterCount ? NotOpen : HartCode.InvalidSelection, 0, []);
        }

        _bytes.RemoveRange(0, position - _first);
        _first = position;
        byte[] data = [.. _bytes.Take(Opened.Length)];
        bool isLast = position + data.Length == _length;
        return data.Length == 0 && !isLast ? null : new Reply(0, 0, Opened.Next(0, position, isLast, data));
    }

    protected override void Take(BlockFields response)
    {
        int position = Position(response.DeviceCount, Opened.DeviceCount, Wanted);
        if (response.MasterCount != Opened.MasterCount || position > _told + Window || position < 0)
        {
            return;
        }

        _early[position] = response.Data;
        _length = response.IsLast ? position + response.Length : _length;
        while (_early.Count > 0 && _early.First() is var (first, data) && first <= Wanted)
        {
            ProgressAt = first + data.Length > Wanted ? Now : ProgressAt;
            _bytes.AddRange(data.Skip(Wanted - first));
            _early.Remove(first);
        }
    }

    protected override void Send()
    {
        bool newGap = _early.Count > 0 && Wanted != _told && Now >= ProgressAt + GapPatience;
        bool stalled = Now >= PostedAt + RepeatAfter && (PostedAt < 0 || Now >= ProgressAt + RepeatAfter);
        if (IsAwaiting && (Wanted >= _told + (Window / 4) || newGap || stalled))
        {
            Post(Opened.Next(0, _told = Wanted));
        }
    }
}
