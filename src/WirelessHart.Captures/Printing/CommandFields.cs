using WirelessHart.Captures.Decoding;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using WirelessHart.Protocol.Serial;
using static System.FormattableString;
using static WirelessHart.Captures.Printing.Field;

namespace WirelessHart.Captures.Printing;

/// <summary>Spells out the data of the commands that form a network or carry readings. Others show as hex.</summary>
internal static class CommandFields
{
    private static readonly Field Key = Hex("key", Ccm.KeyLength);
    private static readonly Field Peer = Hex("peer", 2);
    private static readonly Field Neighbor = Hex("neighbor", 2);
    private static readonly Field Superframe = Number("superframe");
    private static readonly Field Slot = Number("slot", 2);
    private static readonly Field Graph = Number("graph", 2);
    private static readonly Field Route = Number("route");
    private static readonly Field Timetable = Number("timetable");
    private static readonly Field Free = Number("free");
    private static readonly Field ExecutionTime = Number("at ASN", 5);
    private static readonly Field Session = Named<SessionType>("session");
    private static readonly Field Units = Number("units");
    private static readonly Field Value = Real("value");
    private static readonly Field Rsl = new("RSL", 1, bytes => Invariant($"{(sbyte)bytes[0]} dBm"));
    private static readonly Field[] Listing = [Number("index"), Number("entries"), Number("of")];

    private static readonly Field[] Service =
    [
        Timetable, Named<ServiceDirections>("flags"), Named<ApplicationDomain>("domain"), Peer,
        Duration("period"), Route, Free,
    ];

    /// <summary>The names and values of the fields that are known, in order, for as long as the data last.</summary>
    public static IEnumerable<(string Name, string Value)> Split(HartCommand command)
    {
        int at = 0;
        foreach (Field field in Layout(command).TakeWhile(field => at + field.Size <= command.Data.Length))
        {
            at += field.Size;
            if (field.Name.Length > 0)
            {
                yield return (field.Name, field.Format(command.Data[(at - field.Size)..at]));
            }
        }
    }

    /// <summary>The fields in order, for as long as the data last. Secret bytes show as <c>(hidden)</c>.</summary>
    public static string Describe(HartCommand command, bool[] secret)
    {
        List<string> parts = [];
        byte[] data = command.Data;
        int at = 0;
        foreach (Field field in Layout(command).TakeWhile(field => at + field.Size <= data.Length))
        {
            bool hidden = secret.AsSpan(at, field.Size).Contains(true);
            if (field.Name.Length > 0)
            {
                parts.Add($"{field.Name} {(hidden ? "(hidden)" : field.Format(data[at..(at + field.Size)]))}");
            }

            at += field.Size;
        }

        while (at < data.Length)
        {
            int end = Array.IndexOf(secret, !secret[at], at) is >= 0 and int change ? change : data.Length;
            parts.Add(secret[at] ? "(hidden)" : Convert.ToHexStringLower(data, at, end - at));
            at = end;
        }

        return string.Join(", ", parts);
    }

    // A response repeats its request's fields and may add some, so one layout serves both unless they differ.
    private static Field[] Layout(HartCommand command) => (command.Number, command.Code != null) switch
    {
        (0 or 11 or 21 or 73 or 75, true) =>
        [
            Skip(1), Hex("device type", 2), Skip(1), Number("HART"), Number("device revision"),
            Number("software revision"), Skip(2), Hex("device id", 3), Skip(2), Number("changes", 2), Skip(1),
            Hex("manufacturer", 2), Skip(2), Number("profile"),
        ],
        (1, true) => [Units, Value],
        (2, true) => [Real("mA"), Real("percent")],
        (3, true) => [Real("mA"), .. Repeat(4, Units, Value)],
        (9, true) =>
        [
            Hex("extended status", 1),
            .. Repeat((command.Data.Length - 5) / 8, Number("variable"), Skip(1), Units, Value, Hex("status", 1)),
            Duration("time"),
        ],
        (20 or 21 or 22, _) => [Latin1("tag")],
        (768 or 961, _) => [Key, ExecutionTime],
        (773 or 774, _) => [Number("network", 2)],
        (779, _) =>
        [
            Number("generated", 2), Number("terminated", 2), Number("link MIC failures"),
            Number("network MIC failures"), Number("power status"), Number("CRC errors"), Number("nonces missed"),
        ],
        (780, _) =>
        [
            .. Listing,
            .. Repeat(9, Neighbor, Hex("flags", 1), Rsl, Number("sent", 2), Number("failed", 2), Number("received", 2)),
        ],
        (781 or 962, _) => [Hex("nickname", 2)],
        (787, _) => [.. Listing, .. Repeat(32, Neighbor, Rsl)],
        (788 or 789, _) => [Neighbor],
        (790, _) => [Graph],
        (791, _) => [Peer],
        (793 or 794, _) => [Date("ASN 0 on"), Duration("at")],
        (795 or 796, _) => [Named<TimerType>("timer"), Duration("interval", 1)],
        (799 or 973, _) => Service,
        (801, _) => [Timetable, Number("reason"), Free],
        (804 or 805, _) => [Number("mode")],
        (808 or 809, _) => [Number("TTL")],
        (810 or 811, _) => [Number("priority")],
        (960, _) => [Number("reason")],
        (963, bool response) =>
            [Session, Peer, Hex("id", 5), Number("counter", 4), Key, response ? Free : Skip(1), ExecutionTime],
        (964, _) => [Session, Peer, Free],
        (965, bool response) =>
            [Superframe, Number("slots", 2), Hex("mode", 1), response ? Free : Skip(1), ExecutionTime],
        (966, _) => [Superframe, Free],
        (967, _) =>
        [
            Superframe, Slot, Number("offset"), Neighbor, Named<LinkOptions>("options"), Named<LinkType>("type"),
            Number("free", 2),
        ],
        (968, _) => [Superframe, Slot, Neighbor, Number("free", 2)],
        (969 or 970, _) => [Graph, Neighbor, Free],
        (971, _) => [Neighbor, Hex("flags", 1)],
        (972, _) => [Number("from ASN", 5), Number("until ASN", 5)],
        (974, _) => [Route, Peer, Graph, Free],
        (975 or 977, _) => [Route, Free],
        (976, _) => [Route, Number("hops"), .. Repeat(Npdu.MaxRouteLength, Hex("via", 2))],
        _ => HostLayouts.Of(command.Number, isResponse: command.Code != null),
    };
}
