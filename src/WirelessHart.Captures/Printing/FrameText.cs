using WirelessHart.Captures.Decoding;
using WirelessHart.Protocol.Air;
using static System.FormattableString;

namespace WirelessHart.Captures.Printing;

/// <summary>A dissection for people: a line for the frame, and indented lines for what it carries.</summary>
internal sealed class FrameText(Func<Dissection, HartCommand, bool[]> findSecrets)
{
    public const string Heading = "  Frame        ASN  Ch  Type        Link";

    private const string Indent = "                        ";

    private readonly Dictionary<Address, string> _advertised = [];

    public static string Name(FrameType? type) => type switch
    {
        FrameType.Ack => "ack",
        FrameType.Advertise => "advertise",
        FrameType.KeepAlive => "keep-alive",
        FrameType.Disconnect => "disconnect",
        FrameType.Data => "data",
        _ => "unknown",
    };

    public static string Name(Priority priority) => priority switch
    {
        Priority.Alarm => "alarm",
        Priority.Normal => "normal",
        Priority.ProcessData => "process-data",
        _ => "command",
    };

    public IEnumerable<string> Lines(Dissection frame)
    {
        string link = frame.Header is { } header
            ? $"{frame.Source} > {frame.Destination}{Details(frame, header)}"
            : Invariant($"{frame.Frame.Bytes.Length} bytes");
        yield return Invariant(
            $"{frame.Frame.Number,7} {frame.Asn,10} {frame.Frame.Channel,3}  {Name(frame.Header?.Type),-10}  {link}");

        // A device repeats the same advertisement for hours, so its links are listed only when they change.
        if (frame.Advertisement is { } advertisement && JoinLinks(advertisement) is var links
            && _advertised.GetValueOrDefault(frame.Source) != links)
        {
            yield return Indent + (_advertised[frame.Source] = links);
        }

        if (frame.Packet is { } packet)
        {
            yield return Indent + Describe(packet);
            foreach (HartCommand command in packet.Commands)
            {
                string code = command.Code is { } value
                    ? Invariant($" [{value} {ResponseNames.Of(command.Number, value)}]")
                    : "";
                string fields = CommandFields.Describe(command, findSecrets(frame, command));
                yield return Invariant($"{Indent}{command.Number,5} {CommandNames.Of(command.Number)}{code}")
                    + (fields.Length > 0 ? ": " + fields : "");
            }

            if (packet.Raw is { } raw)
            {
                yield return $"{Indent}      {CommandFields.Describe(raw, findSecrets(frame, raw))}";
            }
        }

        if (frame.Problem != null)
        {
            yield return $"{Indent}{(frame.Failed ? "FAILED" : "note")}: {frame.Problem}";
        }
    }

    private static string Details(Dissection frame, Dlpdu header) => frame switch
    {
        { Ack: (0, int adjustment) } => Invariant($", adjust {adjustment} us"),
        { Ack: (int code, int adjustment) } =>
            Invariant($", refused [{code} {ResponseNames.Of(code)}], adjust {adjustment} us"),
        { Advertisement: { } offer } => Invariant(
            $", network {header.NetworkId}, join priority {offer.JoinPriority}, channel map {offer.ChannelMap:x4}"),
        _ => $", {Name(header.Priority)} priority, {(header.UsesNetworkKey ? "network" : "well-known")} key",
    };

    private static string JoinLinks(Advertisement offer) => Invariant($"graph {offer.GraphId}; a joining device ")
        + string.Join("; ", Enumerable.Range(0, offer.LinkCount)
            .GroupBy(link => (offer.JoinerTransmits(link) ? "sends" : "listens", offer.SuperframeId(link)))
            .Select(links => Invariant($"{links.Key.Item1} in superframe {links.Key.Item2} at ")
                + string.Join(' ', links.Select(offer.Slot)) + Invariant($" of {offer.SuperframeSize(links.First())}"))
            .DefaultIfEmpty("has no links"));

    private static string Describe(Packet packet)
    {
        Npdu header = packet.Header;
        List<string> parts = [$"{packet.Source} > {packet.Destination}"];
        if (packet.Transport != null)
        {
            string kind = (packet.IsResponse, packet.IsAcknowledged, header.JoinKeyed) switch
            {
                (true, false, true) => "join request",
                (false, _, true) => "join response",
                (true, true, _) => "response",
                (true, false, _) => "publication",
                (false, true, _) => "request",
                (false, false, _) => "unacknowledged request",
            };
            parts.Add(Invariant($"{(packet.IsBroadcast ? "broadcast " : "")}{kind}, sequence {packet.Sequence}"));
        }

        parts.Add(Invariant($"counter {header.Counter}, TTL {header.Ttl}, graph {header.GraphId}"));
        if (header.Proxy != Nickname.None)
        {
            parts.Add($"proxy {new Address(header.Proxy)}");
        }

        if (header.RouteLength > 0)
        {
            parts.Add($"route {string.Join(' ', header.Route[..header.RouteLength].Select(hop => new Address(hop)))}");
        }

        return string.Join(", ", parts);
    }
}
