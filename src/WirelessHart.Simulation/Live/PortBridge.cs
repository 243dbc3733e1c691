using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation.Live;

/// <summary>Joins a simulated serial port to an outside program. It owns the outside port.</summary>
internal sealed class PortBridge : IDisposable
{
    private const int Chunk = 256;

    private readonly IOutsidePort _port;
    private readonly Pacer _pacer;
    private readonly SimulatedUart _inward;
    private readonly Thread _reader;
    private volatile bool _closing;
    private long _bytesRead;

    public PortBridge(IOutsidePort port, Pacer pacer, SimulatedUart inward, SimulatedUart outward)
    {
        (_port, _pacer, _inward) = (port, pacer, inward);
        outward.Receiver = (buffer, offset, count) => port.Write(buffer.AsSpan(offset, count));
        _reader = new Thread(Pump) { IsBackground = true, Name = "outside port" };
        _reader.Start();
    }

    public void Dispose()
    {
        _closing = true;
        _reader.Join();
        _port.Dispose();
    }

    private void Pump()
    {
        var buffer = new byte[Chunk];
        while (!_closing)
        {
            // A program that writes faster than the baud rate is made to wait, as by a real port.
            if (_bytesRead - _inward.Carried > Chunk)
            {
                Thread.Sleep(1);
            }
            else if (buffer[.._port.Read(buffer)] is { Length: > 0 } bytes)
            {
                _bytesRead += bytes.Length;
                _pacer.Post(() => _inward.Write(bytes, 0, bytes.Length));
            }
        }
    }
}
