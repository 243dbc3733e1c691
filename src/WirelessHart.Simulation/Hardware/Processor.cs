using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Hardware;

/// <summary>
/// The main loop of a simulated computer: it sleeps until bytes arrive or its program's deadline comes.
/// </summary>
internal sealed class Processor : Timed
{
    // A program that asks to run again at once must still let simulated time pass.
    private const long ShortestLoop = 100;

    private readonly EventQueue _queue;
    private readonly Crystal _clock;
    private readonly Alarm _deadline;
    private readonly List<SimulatedUart> _inputs = [];
    private Func<long, long>? _poll;
    private long _stalledUntil;

    public Processor(EventQueue queue, double partsPerMillion)
    {
        _queue = queue;
        _clock = new Crystal(queue, partsPerMillion);
        _deadline = queue.NewAlarm(this);
    }

    public delegate void Input(byte[] buffer, int offset, int count, long now);

    /// <summary>The time on this processor's own clock.</summary>
    public long Now => _clock.Now;

    public bool IsRunning => _poll != null;

    /// <summary>Passes a line's bytes to the program while it runs, and polls it afterwards.</summary>
    public void Attach(SimulatedUart line, Input input)
    {
        _inputs.Add(line);
        line.Receiver = (buffer, offset, count) =>
        {
            if (IsRunning)
            {
                input(buffer, offset, count, Now);
                Poll();
            }
        };
    }

    /// <summary>Starts a program, with the clock at zero.</summary>
    public void Start(Func<long, long> poll)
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
    public void Wake() => _deadline.Set(_stalledUntil);

    /// <summary>Holds the program up, as a garbage collection or a flash write does. Its inputs wait.</summary>
    public void Stall(long duration)
    {
        _stalledUntil = _queue.Now + duration;
        _inputs.ForEach(line => line.HoldUntil(_stalledUntil));
        Wake();
    }

    public override void OnAlarm() => Poll();

    private void Poll()
    {
        if (_poll != null)
        {
            long now = Now, deadline = _poll(now);
            _deadline.Set(_clock.ToTrue(deadline > now ? deadline : now + ShortestLoop));
        }
    }
}
