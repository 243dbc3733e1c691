using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation.Wired;

/// <summary>
/// A HART modem on an ESP32's UART. Its carrier detect shows at once, but the driver hands bytes over only when 120
/// have come, or the line has been idle for ten characters.
/// </summary>
internal sealed class LoopModem : ILoopStation, IUart
{
    private const int Batch = 120;
    private const int IdleCharacters = 10;

    private readonly WiredLoop _loop;
    private readonly Alarm _idle;
    private readonly List<byte> _received = [];
    private int _carriers;

    public LoopModem(WiredLoop loop)
    {
        _loop = loop;
        _idle = loop.Queue.NewAlarm(() => HandOver(_received.Count));
        loop.Stations.Add(this);
    }

    public ByteSink? Receiver { get; set; }

    public Action<bool>? CarrierChanged { get; set; }

    /// <summary>Makes it a UART that hands each byte over as it comes.</summary>
    public bool IsPrompt { get; init; }

    public void Write(byte[] buffer, int offset, int count) => _loop.Send(this, buffer[offset..(offset + count)]);

    public void OnStarted(LoopFrame frame)
    {
        _idle.Cancel();
        if (_carriers++ == 0)
        {
            CarrierChanged?.Invoke(true);
        }

        for (int index = 0; IsPrompt && index < frame.Bytes.Length - 1; index++)
        {
            int at = index;
            long arrival = _loop.Queue.Now + ((at + 1) * WiredLoop.Character);
            _loop.Queue.At(arrival, () => Receiver?.Invoke(frame.Bytes, at, 1));
        }
    }

    public void OnEnded(LoopFrame frame)
    {
        _received.AddRange(IsPrompt ? frame.Bytes[^1..] : frame.Bytes);
        HandOver(IsPrompt ? 1 : _received.Count / Batch * Batch);
        if (--_carriers == 0)
        {
            _idle.Set(_loop.Queue.Now + (IdleCharacters * WiredLoop.Character));
            CarrierChanged?.Invoke(false);
        }
    }

    private void HandOver(int count)
    {
        byte[] bytes = [.. _received[..count]];
        _received.RemoveRange(0, count);
        if (count > 0)
        {
            Receiver?.Invoke(bytes, 0, count);
        }
    }
}
