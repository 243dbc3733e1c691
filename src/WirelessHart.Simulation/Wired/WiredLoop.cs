using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Wired;

/// <summary>Something on a wired HART loop. It does not hear itself.</summary>
internal interface ILoopStation
{
    /// <summary>Another station has begun to send.</summary>
    void OnStarted(LoopFrame frame);

    void OnEnded(LoopFrame frame);
}

/// <summary>What one station sends in one go, preambles included. Frames that overlap are both garbled.</summary>
internal sealed record LoopFrame(ILoopStation Sender, byte[] Bytes, long End);

/// <summary>A pair of wires that carries 1,200 bit/s FSK, with 11 bits to a character.</summary>
internal sealed class WiredLoop(EventQueue queue)
{
    public const long Character = 11 * Time.Second / 1200;

    private readonly List<LoopFrame> _onLine = [];

    public EventQueue Queue => queue;

    public List<ILoopStation> Stations { get; } = [];

    public bool IsBusy => _onLine.Count > 0;

    public long Collisions { get; private set; }

    /// <summary>Puts preambles before a frame, and its check byte behind it.</summary>
    public static byte[] Framed(byte[] frame, int preambles = 5) =>
        [.. Enumerable.Repeat((byte)0xFF, preambles), .. frame, (byte)frame.Aggregate(0, (sum, next) => sum ^ next)];

    public void Send(ILoopStation sender, byte[] bytes)
    {
        var frame = new LoopFrame(sender, [.. bytes], queue.Now + (bytes.Length * Character));
        _onLine.Add(frame);
        if (_onLine.Count > 1)
        {
            Collisions++;
            _onLine.ForEach(each => each.Bytes.AsSpan(Math.Max(0, each.Bytes.Length - Left(each))).Fill(0x55));
        }

        queue.At(frame.End, () =>
        {
            _onLine.RemoveAll(each => ReferenceEquals(each, frame));
            Tell(station => station.OnEnded(frame));
        });
        Tell(station => station.OnStarted(frame));

        void Tell(Action<ILoopStation> tell) => Stations.FindAll(station => station != sender).ForEach(tell);
    }

    private int Left(LoopFrame frame) => (int)((frame.End - queue.Now + Character - 1) / Character);
}
