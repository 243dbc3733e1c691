using System.Collections.Concurrent;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway;
using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Cli.Commands;

/// <summary>
/// Runs a gateway against the clock, with its access point's radio module at the other end of a line. The gateway
/// belongs to the thread in <see cref="Run"/>; all others reach it through <see cref="Post"/>.
/// </summary>
internal sealed class RadioLoop : IUart, IDisposable
{
    private const int LongestSleepMilliseconds = 100;

    // The radio link repeats what is lost, so a line that takes no more bytes need not be waited for.
    private const int LongestQueue = 64;

    private readonly Stream _line;
    private readonly NetworkGateway _gateway;
    private readonly TimeProvider _clock;
    private readonly long _start;
    private readonly BlockingCollection<Action> _inbox = [];
    private readonly BlockingCollection<byte[]> _outbox = new(LongestQueue);

    /// <summary>Takes over the line, and gives the gateway its access point.</summary>
    public RadioLoop(Stream line, NetworkGateway gateway, TimeProvider clock)
    {
        (_line, _gateway, _clock, _start) = (line, gateway, clock, clock.GetTimestamp());
        AccessPoint = gateway.AddAccessPoint(this, 0);
        Pump("radio reader", ReadLine);
        Pump("radio writer", () =>
        {
            foreach (byte[] bytes in _outbox.GetConsumingEnumerable())
            {
                _line.Write(bytes);
            }
        });
    }

    public AccessPoint AccessPoint { get; }

    public long Now => (long)_clock.GetElapsedTime(_start).TotalMicroseconds;

    public void Post(Action action) => _inbox.Add(action);

    /// <exception cref="CommandException">The line has gone.</exception>
    public void Run(Func<bool> until)
    {
        while (!until())
        {
            double wait = (double)(_gateway.Poll(Now) - Now) / Time.Millisecond;
            if (_inbox.TryTake(out Action? action, (int)Math.Ceiling(Math.Clamp(wait, 0, LongestSleepMilliseconds))))
            {
                _gateway.Now = Now;
                action();
            }
        }
    }

    public void Write(byte[] buffer, int offset, int count) => _outbox.TryAdd(Bytes.Slice(buffer, offset, count));

    // The two queues hold no handles, and the pumps may still be using them.
    public void Dispose()
    {
        _outbox.CompleteAdding();
        try
        {
            _line.Dispose();
        }
        catch (IOException)
        {
            // A device that was unplugged cannot be drained.
        }
    }

    private void ReadLine()
    {
        var buffer = new byte[1024];
        while (buffer[.._line.Read(buffer)] is { Length: > 0 } bytes)
        {
            Post(() => AccessPoint.OnRadioBytes(bytes, 0, bytes.Length, _gateway.Now));
        }
    }

    private void Pump(string name, Action work) => new Thread(() =>
    {
        try
        {
            work();
        }
        catch (Exception problem) when (problem is IOException or InvalidOperationException
            or OperationCanceledException or UnauthorizedAccessException or TimeoutException)
        {
            // Each platform has its own way to say that the device has gone.
        }

        Post(() => throw CommandException.Failed("The line to the radio module has gone. Plug it in and start again."));
    })
    { IsBackground = true, Name = name }.Start();
}
