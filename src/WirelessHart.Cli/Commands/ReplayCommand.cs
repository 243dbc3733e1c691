using System.CommandLine;
using System.Text.Json.Nodes;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Captures.Printing;
using WirelessHart.Cli.Usage;
using WirelessHart.Simulation.Replay;

namespace WirelessHart.Cli.Commands;

/// <summary><c>whart replay</c>: puts this firmware in the place of a captured mote.</summary>
internal sealed class ReplayCommand : Command
{
    private readonly Argument<string> _capture = new("CAPTURE") { Description = "A capture of a join" };
    private readonly Option<long?> _as = SharedOptions.LongAddress("--as", "The long address of the captured mote");
    private readonly Option<byte[]?> _joinKey = SharedOptions.JoinKey("The captured mote's join key");
    private readonly Option<bool> _json = SharedOptions.Json();
    private readonly Option<string?> _pcap = PcapOption.Create("Write the replay's own air traffic");

    public ReplayCommand()
        : base("replay", "Put this firmware in the place of a captured mote, and play it what the network sent")
    {
        _as.Required = _joinKey.Required = true;
        Add(_capture);
        Array.ForEach<Option>([_as, _joinKey, _pcap, _json], Add);
        SetAction(Run);
    }

    private static string AsJson(ReplayResult result) => new JsonObject
    {
        ["state"] = result.State.ToString(),
        ["nickname"] = result.Nickname.ToString(),
        ["responses"] = new JsonArray([.. result.Responses.Select(response => new JsonObject
        {
            ["command"] = response.Command,
            ["code"] = response.Code,
            ["recordedCode"] = response.Recorded?.Code,
        })]),
        ["packetsRecorded"] = result.PacketsRecorded,
        ["packetsDelivered"] = result.PacketsDelivered,
    }.ToJsonString();

    private static IEnumerable<string> AsText(ReplayResult result)
    {
        yield return $"{"Command",-42}{"This firmware",-24}Captured mote";
        foreach ((HartCommand sent, HartCommand? recorded) in result.Responses)
        {
            yield return $"{sent.Number,5} {CommandNames.Of(sent.Number),-35} {Code(sent),-23} {Code(recorded)}";
        }

        yield return $"{result.State} as {result.Nickname}, "
            + $"after {result.PacketsDelivered} of {result.PacketsRecorded} recorded packets.";

        static string Code(HartCommand? response) =>
            response?.Code is { } code ? $"{code} {ResponseNames.Of(response.Number, code)}" : "not recorded";
    }

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_capture);
        byte[] joinKey = parsed.GetKey(_joinKey)!;
        RecordedJoin join = JoinFinder.Find(CaptureReader.Read(path), parsed.GetValue(_as)!.Value, joinKey);
        var replay = new CaptureReplay(join, joinKey);
        using PcapWriter? pcap = PcapOption.Record(parsed, _pcap, replay.Air, path, "capture");
        bool asJson = parsed.GetValue(_json);
        if (!asJson)
        {
            TextWriter progress = parsed.InvocationConfiguration.Error;
            replay.Client.EventsReceived += (events, state, _) =>
                progress.WriteLine($"ASN {replay.Asn}: {events} event, state {state}");
            replay.Client.ServiceChanged += (change, _, service) =>
                progress.WriteLine($"ASN {replay.Asn}: service {service.Id} {change}, every {service.Milliseconds} ms");
        }

        ReplayResult result = replay.Run();
        TextWriter output = parsed.InvocationConfiguration.Output;
        output.WriteLine(asJson ? AsJson(result) : string.Join(output.NewLine, AsText(result)));
        if (result.Failure is { } failure)
        {
            throw CommandException.Failed(failure);
        }
    }
}
