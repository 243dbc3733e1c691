using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Live;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Nivis;

/// <summary>The <see cref="Site"/> on the wall clock, with its bridge and a host on the Nivis gateway.</summary>
internal sealed class LiveNetwork : IDisposable
{
    // tests/run-with-nivis gives the same ports to the gateway.
    private const int AccessPointPort = 10100;
    private const int HostPort = 10200;

    private readonly EventQueue _queue = new();
    private readonly HartIpSession _backbone = new(AccessPointPort);
    private readonly HartIpSession _hostSession = new(HostPort);
    private readonly HashSet<Station> _operational = [];
    private readonly Pacer _pacer;
    private readonly Alarm _tick;
    private Action? _afterTick;

    public LiveNetwork(int seed)
    {
        var random = new SeededRandom(seed);
        Air = new Air(_queue, random.Fork());
        Hops = new Hops(Air);
        AccessPoint = new SimulatedAccessPoint(Air, random.Fork());
        Stations =
        [
            .. Enumerable.Range(1, Site.Motes)
                .Select(number => new Station(number, Site.IsStandalone(number), Air, random.Fork())),
        ];
        SimulatedRadio[] radios = [AccessPoint.Module.Radio, .. Stations.Select(station => station.Radio)];
        foreach ((int first, int second, double level, double loss) in Site.Paths)
        {
            Air.Connect(radios[first], radios[second], RadioPath.Flat(level, loss));
        }

        _ = new Bridge(_backbone, AccessPoint);
        Host = new Host(_hostSession);
        Host.ReadingArrived += (address, reading) =>
            Stations.FirstOrDefault(each => (each.Address & HartFrame.AddressMask) == address)?.OnArrived(reading);
        _pacer = new Pacer(_queue, speed: 1);
        _pacer.FellBehind += () => Note("The computer did not keep up with the wall clock for a while.");
        _tick = _queue.NewAlarm(Tick);
        _tick.Set(0);
    }

    public Air Air { get; }

    public Hops Hops { get; }

    public SimulatedAccessPoint AccessPoint { get; }

    public IReadOnlyList<Station> Stations { get; }

    public Host Host { get; }

    public long Now => _queue.Now;

    /// <summary>Prints a line with the time since the start.</summary>
    public void Note(string text) => Console.WriteLine($"{Now / Time.Second,5} s  {text}");

    /// <summary>Runs until a condition holds or the time is up, and returns whether it holds.</summary>
    public bool RunUntil(Func<bool> condition, long limit)
    {
        using var stop = new CancellationTokenSource();
        long end = Now + limit;
        _afterTick = () =>
        {
            if (Now >= end || condition())
            {
                stop.Cancel();
            }
        };
        _pacer.Run(stop.Token);
        return condition();
    }

    public void RunFor(long duration) => RunUntil(() => false, duration);

    public void Dispose()
    {
        _backbone.Dispose();
        _hostSession.Dispose();
        _pacer.Dispose();
    }

    // The sockets are read once in every slot, so the whole run needs only one thread.
    private void Tick()
    {
        _tick.Set(Now + Time.Slot);
        _backbone.Poll(Now);
        _hostSession.Poll(Now);
        foreach (Station station in Stations)
        {
            if (station.Node.IsOperational && _operational.Add(station))
            {
                Note($"{station.Name} is operational.");
            }
            else if (!station.Node.IsOperational && _operational.Remove(station))
            {
                station.Departures++;
                Note($"{station.Name} has left the network.");
            }
        }

        _afterTick?.Invoke();
    }
}
