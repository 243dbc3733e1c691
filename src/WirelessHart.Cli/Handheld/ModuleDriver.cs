using System.Collections.Concurrent;
using System.Diagnostics;
using WirelessHart.Handheld;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Cli.Handheld;

/// <summary>Runs a handheld against the clock, with its radio module at the other end of a line.</summary>
internal sealed class ModuleDriver(Stream line) : IHandheldDriver, IUart
{
    private const int LongestStepMilliseconds = 50;

    private readonly BlockingCollection<byte[]> _received = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private IHandheld? _handheld;

    public long Now => (long)_clock.Elapsed.TotalMicroseconds;

    public void Start(IHandheld handheld)
    {
        _handheld = handheld;
        new Thread(Read) { IsBackground = true, Name = "radio reader" }.Start();
    }

    public void Step()
    {
        double wait = (double)(_handheld!.Poll(Now) - Now) / Time.Millisecond;
        if (_received.TryTake(out byte[]? bytes, (int)Math.Ceiling(Math.Clamp(wait, 0, LongestStepMilliseconds))))
        {
            _handheld.OnRadioBytes(bytes, 0, bytes.Length, Now);
            _handheld.Poll(Now);
        }
        else if (_received.IsCompleted)
        {
            throw new IOException("The line to the radio module has gone. Plug it in and start again.");
        }
    }

    public void Write(byte[] buffer, int offset, int count) => line.Write(buffer, offset, count);

    // The collection holds no handles, and the reader may still be using it.
    public void Dispose() => line.Dispose();

    private void Read()
    {
        try
        {
            var buffer = new byte[1024];
            while (buffer[..line.Read(buffer)] is { Length: > 0 } bytes)
            {
                _received.Add(bytes);
            }
        }
        catch (Exception problem) when (problem is IOException or InvalidOperationException
            or OperationCanceledException or UnauthorizedAccessException or TimeoutException)
        {
            // Each platform has its own way to say that the device has gone.
        }

        _received.CompleteAdding();
    }
}
