using System.Text;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Medium;
using static WirelessHart.Nivis.CaseFailedException;

namespace WirelessHart.Nivis;

/// <summary>What the motes must do under Nivis. Every case begins by forming the whole network.</summary>
internal static class Cases
{
    public static readonly IReadOnlyDictionary<string, Action<LiveNetwork>> ByName =
        new Dictionary<string, Action<LiveNetwork>>
        {
            ["publish"] = Publish,
            ["relay"] = RelayDies,
            ["power-cycle"] = PowerCycle,
            ["host"] = HostReadsAndWrites,
        };

    private const long Minute = 60 * Time.Second;
    private const double LeastShare = 0.999;

    // Nivis takes about eight minutes to admit each hop.
    private const long Patience = 45 * Minute;

    // By this time after a relay's death, the motes that Nivis expels have stopped publishing.
    private const long ExpulsionTime = 10 * Minute;

    private const int ReadTag = 13;
    private const int WriteLongTag = 22;
    private const int PackedTagLength = 6;
    private const int LongTagLength = ApiLimits.LongTagLength;

    private static void Publish(LiveNetwork network)
    {
        Form(network);
        RequireDelivery(network, network.Stations, 20);
        Require(network.Stations.All(station => station.Departures == 0), "A mote left the network.");
    }

    // Nivis keeps one way down to each mote. Some minutes after a relay dies it expels all whose way led through it,
    // whatever other parents they have. So the children are judged before that, and the whole network afterwards.
    private static void RelayDies(LiveNetwork network)
    {
        Form(network);
        network.Hops.Clear();
        network.RunFor(2 * Minute);
        SimulatedRadio[] radios = [network.AccessPoint.Module.Radio, .. network.Stations.Select(each => each.Radio)];
        int Handed(Station from, SimulatedRadio to) => network.Hops.Between(from.Radio, to);
        Station relay = network.Stations.MaxBy(to => network.Stations.Sum(from => Handed(from, to.Radio)))!;
        Station[] others = [.. network.Stations.Where(station => station != relay)];
        Station[] children = [.. others.Where(station => Handed(station, relay.Radio) > 0)];
        Station[] withSpare = [.. children.Where(child => radios.Count(to => Handed(child, to) > 0) > 1)];
        Require(withSpare.Length > 0, $"No child of the busiest relay, {relay.Name}, uses a second parent.");
        network.Note($"{relay.Name} dies. Its children: {Names(children)}. With a second parent: {Names(withSpare)}.");

        long diedAt = network.Now;
        int[] lastBefore = Delivery.Mark(others);
        relay.Node.PowerOff();
        Delivery atOnce = Delivery.Measure(network, withSpare, 2 * Minute);
        network.Note($"Of those with a second parent, in 2 minutes {atOnce}.");
        network.RunFor(diedAt + ExpulsionTime - network.Now);
        AwaitReadings(network, others);
        network.Note($"Since the death, {Delivery.Count(others, lastBefore, Delivery.Mark(others))} so far.");
        RequireDelivery(network, others, 3);
        Require(atOnce.Share >= LeastShare, "The children with a second parent did not carry on.");
    }

    // The outer row has a serial and a standalone mote.
    private static void PowerCycle(LiveNetwork network)
    {
        Form(network);
        List<Station> outer = [.. network.Stations.TakeLast(2)];
        outer.ForEach(station => station.Node.PowerOff());
        network.RunFor(10 * Time.Second);
        outer.ForEach(station => station.Node.PowerOn());
        AwaitReadings(network, outer);
        RequireDelivery(network, network.Stations, 3);
    }

    // The gateway may answer from its cache, so the write is also looked for in the instrument itself.
    private static void HostReadsAndWrites(LiveNetwork network)
    {
        Form(network);
        foreach (Station station in network.Stations)
        {
            long start = network.Now;
            byte[] tag = new byte[PackedTagLength];
            Fields.Pack(station.Instrument.Core.Identity.Declared.Tag, tag, 0, PackedTagLength * 4 / 3);
            Require(Ask(network, station, ReadTag).AsSpan().StartsWith(tag), $"{station.Name} gave another tag.");

            byte[] longTag = Encoding.Latin1.GetBytes($"{station.Name} renamed".PadRight(LongTagLength, '\0'));
            Ask(network, station, WriteLongTag, longTag);
            Require(station.LongTag.SequenceEqual(longTag), $"{station.Name} does not hold the new long tag.");
            Require(
                Ask(network, station, CommandNumber.ReadLongTag).SequenceEqual(longTag),
                $"The host read another long tag from {station.Name}.");
            network.Note($"{station.Name} was read, written and read back in {(network.Now - start) / Time.Second} s.");
        }
    }

    private static byte[] Ask(LiveNetwork network, Station station, int command, params byte[] data)
    {
        network.Host.Send(station.Address, command, data);
        network.RunUntil(() => network.Host.Reply != null, 5 * Minute);
        Reply? reply = network.Host.Reply;
        return reply is { Code: HartCode.Success } ? reply.Data : throw new CaseFailedException(
            $"Command {command} to {station.Name} got {(reply == null ? "no answer" : $"code {reply.Code}")}.");
    }

    private static void Form(LiveNetwork network)
    {
        Require(
            network.RunUntil(() => network.AccessPoint.Nickname != Nickname.None, Minute),
            "The manager did not admit the access point.");
        foreach (Station station in network.Stations)
        {
            station.Node.PowerOn();
        }

        AwaitReadings(network, network.Stations);
    }

    // Only a reading that falls due from now on shows that its mote is in the network.
    private static void AwaitReadings(LiveNetwork network, IReadOnlyList<Station> stations)
    {
        (long start, int[] before) = (network.Now, Delivery.Mark(stations));
        IEnumerable<Station> silent = stations.Where((station, index) => station.LastArrived <= before[index]);
        Require(network.RunUntil(() => !silent.Any(), Patience), $"No reading came from {Names(silent)}.");
        network.Note($"After {(network.Now - start) / Time.Second} s the host has heard from {stations.Count} motes.");
    }

    private static void RequireDelivery(LiveNetwork network, IReadOnlyList<Station> stations, int minutes)
    {
        Delivery delivery = Delivery.Measure(network, stations, minutes * Minute);
        network.Note($"In {minutes} minutes {delivery}.");
        Require(delivery.Motes.All(mote => mote.Due > 0), "A mote had no readings to send.");
        Require(delivery.Share >= LeastShare, "Too many readings were lost.");
    }

    private static string Names(IEnumerable<Station> stations) =>
        string.Join(", ", stations.Select(station => station.Name));
}
