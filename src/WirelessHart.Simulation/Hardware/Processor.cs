using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Hardware;

/// <summary>
/// The main loop of a simulated computer: it sleeps until bytes arrive or its program's deadline comes. Its
/// program takes no time.
/// </summary>
internal class Processor : Timed
{
    // A program that asks to run again at once must still let simulated time pass.
    private const long ShortestLoop = 100;

    private readonly Crystal _clock;
    private readonly Alarm _deadline;
    private readonly List<SimulatedUart> _inputs = [];
    private Func<long, long>? _poll;

    public Processor(EventQueue queue, double partsPerMillion)
    {
        Queue = queue;
        _clock = new Crystal(queue, partsPerMillion);
        _deadline = queue.NewAlarm(this);
    }

    public delegate void Input(byte[] buffer, int offset, int count, long now);

    /// <summary>The time on this processor's own clock.</summary>
    public long Now => _clock.ToLocal(Math.Max(Queue.Now, BusyUntil));

    public bool IsRunning => _poll != null;

    /// <summary>The true time until which the program is at work.</summary>
    public long BusyUntil { get; protected set; }

    protected EventQueue Queue { get; }

    /// <summary>Passes a line's bytes to the program while it runs, and polls it afterwards.</summary>
    public void Attach(SimulatedUart line, Input input)
    {
        _inputs.Add(line);
        line.Receiver = (buffer, offset, count) =>
        {
            if (IsRunning)
            {
                BeginTurn(line.TransferTime(count));
                input(buffer, offset, count, Now);
                Poll();
            }
        };
    }

    /// <summary>Starts a program, with the clock at zero.</summary>
    public virtual void Start(Func<long, long> poll)
    {
        _clock.Restart();
        _poll = poll;
        Wake();
    }

    public void Stop()
    {
        _poll = null;
        _deadline.Cancel();
    }

    /// <summary>Polls the program as soon as possible. Call it after acting on the program from outside.</summary>
    public void Wake() => _deadline.Set(BusyUntil);

    /// <summary>Holds the program up, as a garbage collection or a flash write does. Its inputs wait.</summary>
    public void Stall(long duration)
    {
        BusyUntil = Math.Max(BusyUntil, Queue.Now + duration);
        HoldInputs();
        Wake();
    }

    public override void OnAlarm()
    {
        if (IsRunning)
        {
            BeginTurn(0);
            Poll();
        }
    }

    /// <summary>Called as the loop wakes, with how long the bytes that woke it took to cross their line.</summary>
    protected virtual void BeginTurn(long transferTime)
    {
    }

    protected virtual void BeforePoll()
    {
    }

    private void Poll()
    {
        if (_poll is { } poll)
        {
            BeforePoll();
            long now = Now, deadline = poll(now);
            _deadline.Set(Math.Max(BusyUntil, _clock.ToTrue(deadline > now ? deadline : now + ShortestLoop)));
            if (BusyUntil > Queue.Now)
            {
                HoldInputs();
            }
        }
    }

    private void HoldInputs()
    {
        foreach (SimulatedUart line in _inputs)
        {
            line.HoldUntil(BusyUntil);
        }
    }
}
