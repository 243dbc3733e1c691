using WirelessHart.Captures.Decoding;
using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Simulation.Replay;

/// <summary>The unchanged firmware on a simulated board, between a stand-in sensor and a stand-in network.</summary>
/// <remarks>
/// The board's flash starts with the join counter just below the recorded one, because the recorded join response is
/// enciphered under that counter.
/// </remarks>
internal sealed class CaptureReplay
{
    // The mote starts this many slots before the recorded join request, to find the network in about that time.
    private const int Lead = 1500;

    private readonly EventQueue _queue = new();
    private readonly RecordedJoin _join;
    private readonly Playback _playback;
    private readonly StandInNetwork _network;
    private readonly ReplaySensor _sensor;
    private readonly Processor _sensorProcessor;

    public CaptureReplay(RecordedJoin join, byte[] joinKey, long seed = 1)
    {
        var random = new SeededRandom(seed);
        _join = join;
        _playback = new Playback(join);
        Air = new Air(_queue, random.Fork());
        _network = new StandInNetwork(Air, join, joinKey, _playback, Math.Max(0, join.Asn - Lead));

        var mote = new SimulatedMote(Air, join.Mote.Value, random.Fork());
        new JoinCounter(mote.Flash, mote.Ports.Crc).Raise(join.Counter - 1);
        Air.Connect(_network.Radio, mote.Module.Radio, RadioPath.Flat());
        mote.PowerOn();

        _sensor = new ReplaySensor(mote.FromSensor, join, joinKey, _playback);
        _sensorProcessor = new Processor(_queue, partsPerMillion: 0);
        _sensorProcessor.Attach(mote.ToSensor, _sensor.Client.OnBytes);
        _sensorProcessor.Start(_sensor.Client.Poll);
    }

    public Air Air { get; }

    /// <summary>The sensor's end of the serial API, whose events tell the mote's progress.</summary>
    public MoteClient Client => _sensor.Client;

    public long Asn => _network.Asn;

    public ReplayResult Run()
    {
        while (!_playback.IsOver(Asn))
        {
            _sensor.AskForService(Asn);
            RunOneSecond();
        }

        int nickname = 0;
        RunOneSecond();
        Client.GetStatus((_, _) => { });
        Client.GetNetworkInfo((_, info) => nickname = info?.Nickname ?? 0);
        while (Client.PendingRequests > 0)
        {
            RunOneSecond();
        }

        return new ReplayResult(Client.State, new Address(nickname))
        {
            Responses = [.. _playback.Answered.SelectMany(Compare)],
            Unanswered =
            [
                .. _playback.Exchanges.SelectMany(exchange => exchange.Request.Answer?.Commands
                    .Skip(exchange.Answer?.Commands.Count ?? 0).Select(command => command.Number) ?? []),
            ],
            PacketsRecorded = _join.Downstream.Count,
            PacketsDelivered = _playback.Delivered,
        };
    }

    private static IEnumerable<ReplayResponse> Compare(Exchange exchange) => exchange.Answer!.Commands.Select(
        (response, place) => new ReplayResponse(response, exchange.Request.Answer?.Commands.ElementAtOrDefault(place)));

    private void RunOneSecond()
    {
        _sensorProcessor.Wake();
        _queue.RunUntil(_queue.Now + Time.Second);
    }
}
