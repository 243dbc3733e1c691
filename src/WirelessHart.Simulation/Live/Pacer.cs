using System.Collections.Concurrent;
using System.Diagnostics;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Live;

/// <summary>
/// Runs a simulation against the clock. The simulation belongs to the thread in <see cref="Run"/>; all others reach it
/// through <see cref="Post"/>.
/// </summary>
internal sealed class Pacer(EventQueue queue, double speed) : IDisposable
{
    // Simulated between two looks at the inbox, at most.
    private const long Slice = Time.Second;

    private const int LongestSleepMilliseconds = 100;

    private readonly BlockingCollection<Action> _inbox = [];

    /// <summary>Raised once, if the computer cannot keep up. Simulated time then simply passes more slowly.</summary>
    public event Action? FellBehind;

    /// <summary>Raised before the thread sleeps.</summary>
    public event Action? Idle;

    /// <summary>Has an action done on the simulation's thread, at the simulated time that it is now.</summary>
    public void Post(Action action) => _inbox.Add(action);

    public void Run(CancellationToken cancellation)
    {
        var wall = Stopwatch.StartNew();
        long origin = queue.Now;
        long Target() => origin + (long)(wall.Elapsed.TotalMicroseconds * speed);

        while (!cancellation.IsCancellationRequested)
        {
            double wait = (Math.Min(queue.Next, Time.Never / 2) - Target()) / speed / Time.Millisecond;
            if (wait > 0)
            {
                Idle?.Invoke();
            }

            int sleep = (int)Math.Ceiling(Math.Clamp(wait, 0, LongestSleepMilliseconds));
            _inbox.TryTake(out Action? action, sleep, CancellationToken.None);
            queue.RunUntil(Math.Min(Target(), queue.Now + Slice));
            action?.Invoke();

            // Time that is a whole real second overdue is given up, or time-outs would race when it is made up.
            long overdue = Target() - queue.Now;
            if (overdue > speed * Time.Second)
            {
                origin -= overdue;
                FellBehind?.Invoke();
                FellBehind = null;
            }
        }
    }

    public void Dispose() => _inbox.Dispose();
}
