using System.Collections.Concurrent;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway;
using WirelessHart.Protocol;

namespace WirelessHart.Cli.Commands;

/// <summary>
/// Runs a gateway against the clock, with its access points' radio modules at the other ends of their lines. The
/// gateway belongs to the thread in <see cref="Run"/>; all others reach it through <see cref="Post"/>.
/// </summary>
internal sealed class RadioLoop(NetworkGateway gateway, TimeProvider clock) : IDisposable
{
    private const int LongestSleepMilliseconds = 100;

    private readonly BlockingCollection<Action> _inbox = [];
    private readonly List<RadioLine> _lines = [];
    private long? _start;

    public IReadOnlyList<RadioLine> Lines => _lines;

    /// <summary>Microseconds since the loop first ran.</summary>
    public long Now => (long)clock.GetElapsedTime(_start ??= clock.GetTimestamp()).TotalMicroseconds;

    /// <summary>Takes over a module's line, and gives the gateway an access point on it.</summary>
    public void Add(string port, Stream stream) => _lines.Add(new RadioLine(port, stream, gateway, Post));

    public void Post(Action action) => _inbox.Add(action);

    /// <exception cref="CommandException">The last line has gone.</exception>
    public void Run(Func<bool> until)
    {
        while (true)
        {
            long due = gateway.Poll(Now);
            _lines.ForEach(line => line.Review());
            if (_lines.TrueForAll(line => line.HasGone))
            {
                throw CommandException.Failed("The line to the radio module has gone. Plug it in and start again.");
            }

            if (until())
            {
                return;
            }

            double wait = (double)(due - Now) / Time.Millisecond;
            if (_inbox.TryTake(out Action? action, (int)Math.Ceiling(Math.Clamp(wait, 0, LongestSleepMilliseconds))))
            {
                gateway.Now = Now;
                action();
            }
        }
    }

    // The inbox holds no handles, and the lines' threads may still be using it.
    public void Dispose() => _lines.ForEach(line => line.Dispose());
}
