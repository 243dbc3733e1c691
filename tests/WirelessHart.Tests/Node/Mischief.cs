using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Commands;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.Tests.Node;

/// <summary>
/// Does arbitrary things to a node. Fields are drawn mostly from the few values that name what is in its tables, so
/// that most commands get past their checks, and are then sometimes damaged.
/// </summary>
internal sealed class Mischief(RadioRig rig, int seed) : IRandom
{
    // In a layout: superframe or route id, byte, nickname, graph, slot, ASN, time, key, timetable id, peer.
    private static readonly Dictionary<int, string> Layouts = new()
    {
        [768] = "K",
        [770] = "T",
        [771] = "bTb",
        [773] = "s",
        [775] = "KK",
        [784] = "sb",
        [786] = "n",
        [793] = "bbbT",
        [795] = "iT",
        [801] = "tb",
        [807] = "im",
        [814] = "2bs",
        [815] = "2bT",
        [816] = "2bT",
        [818] = "sb",
        [823] = "p",
        [862] = "t",
        [961] = "KA",
        [962] = "n",
        [963] = "bpATKbA",
        [964] = "bp",
        [965] = "ismbA",
        [967] = "isbnbb",
        [968] = "isn",
        [969] = "gn",
        [970] = "gn",
        [971] = "nb",
        [972] = "AA",
        [973] = "tbbpTi",
        [974] = "ipg",
        [976] = "ibnnnnn",
    };

    private readonly Random _random = new(seed);

    public int Below(int limit) => _random.Next(limit);

    /// <summary>Something at the radio link, at the port or to the clock.</summary>
    public void Strike()
    {
        switch (Below(12))
        {
            case 0:
                // A Sent record for a real frame would make the rig's own picture of the module wrong.
                int type = Pick(0x81, 0x82, 0x83, 0x84, 0x85, 0x86, Below(0x80));
                rig.Record(type, (type == 0x84 ? "FFFF" : "") + Noise(Below(130)));
                break;
            case 1:
                rig.Feed(Hex.Parse(Noise(Below(300))));
                rig.Now += 30 * Time.Millisecond;
                break;
            case 2:
                rig.Receive(
                    Nickname(), Damage(Packet()), Below(4) == 0, Pick(0x3F, 0x2F, 0x1F, 0x0F, 0x3B, Below(256)));
                break;
            case 3:
                string sender = Noise(8), request = $"40 20 {Field(rig.Asn, 2)} 0100 F980 {sender} 01 {Noise(20)}";
                rig.Record(0x81, Field(rig.Asn, 5) + "C4 17 01" + sender + Damage(request));
                break;
            case 4 or 5 or 6 when rig.Module.Armed.Count > 0:
                var frame = (ArmedFrame)rig.Module.Armed[Below(rig.Module.Armed.Count)]!;
                rig.Report(frame, Pick(0, 0, 0, 1, 2, 3, 4, 4, 5) | Pick(0, RadioRig.InSharedCell));
                break;
            case 7:
                rig.Execute(rig.Node.State.IsJoined ? Origin.PortJoined : Origin.PortUnjoined, Commands());
                break;
            case 8:
                rig.Now += Below(20) == 0 ? Below(100_000) * Time.Second : Below(3000) * Time.Slot;
                rig.Settle();
                break;
            case 9:
                rig.Silent = Pick(0, 0, 0, 1, 2);
                rig.Wait(Below(40));
                break;
            case 10 when Below(5) == 0:
                rig.Feed(rig.Module.Message(0x30, [1]));
                break;
            default:
                rig.Record(0x82, $"00000000 C4 04CD {Field(Nickname(), 2)}"
                    + Damage(Field(rig.Asn, 5) + "11 0F FF7F 0100 01 07 0064 02 0003 41 0004 02"));
                break;
        }
    }

    /// <summary>An authentic packet with arbitrary content, or a call from the application.</summary>
    public void Speak(NetworkRig network)
    {
        Peer peer = Pick(
            network.Manager, network.Manager, network.Manager, network.Broadcaster, network.Gateway, network.Handheld);
        string destination = Field(peer == network.Broadcaster ? 0xFFFF : rig.Node.Link.Nickname, 2);
        string tpdu = Below(8) switch
        {
            0 => Field(Below(256), 1) + "0000" + Commands(),
            1 => Field(0xC0 | rig.Node.Requester.Sequence, 1) + "0000"
                + Damage(Command(Pick(770, 799, 801, 823), Pick("00", "00", "0E", "21", "41") + Fill("pTTTTT"))),
            _ => peer.NextRequest() + "0000" + Commands(),
        };
        byte[] bytes = Hex.Parse(tpdu);
        tpdu = Hex.Format(bytes, 0, Math.Min(bytes.Length, 95));
        rig.Receive(Pick(1, 1, 9), Text(peer.Seal(network.Header(peer, destination), tpdu)), Below(8) == 0);

        if (Below(6) == 0)
        {
            rig.Node.Payloads.Send(peer.Nickname, Below(128), null, (Priority)Below(4), 0, new byte[99], 0, Below(99));
        }
        else if (Below(6) == 0)
        {
            rig.Node.TimetableRequests.Request(
                Below(3), ServiceDirections.Source, ApplicationDomain.Publish, 0xF981, Below(9) * Time.Second);
        }

        rig.Settle();
    }

    public string Packet()
    {
        int control = Pick(0, 0, 0, 1, 3, 4, 5);
        return $"{Field(control, 1)} {Pick("20", "FF", "01")} {Field(rig.Asn - Below(400), 2)}"
            + Fill("gnp" + (control >= 4 ? "n" : "") + new string('n', 4 * ((control & 1) + ((control >> 1) & 1))))
            + "00" + Noise(5 + Below(60));
    }

    public string Commands() => string.Concat(Enumerable.Range(0, Pick(1, 1, 2, 3, 6)).Select(_ => AnyCommand()));

    public string Damage(string text)
    {
        byte[] bytes = Hex.Parse(text);
        if (Below(5) == 0 && bytes.Length > 0)
        {
            bytes[Below(bytes.Length)] = (byte)Below(256);
        }

        return Hex.Format(bytes, 0, Below(10) == 0 ? Below(bytes.Length + 1) : bytes.Length);
    }

    private string AnyCommand()
    {
        CommandTable table = WirelessCommands.Table;
        int number = Below(3) > 0 ? table.Number(Below(table.Count)) : Pick(965, 967, 967, 969, 974, 976, Below(1100));
        string layout = Layouts.GetValueOrDefault(number, "ib");
        return Damage(Command(number, Fill(number is 961 or 963 or 965 && Below(2) == 0 ? layout[..^1] : layout)));
    }

    private string Fill(string layout) => string.Concat(layout.Select(field => field switch
    {
        'i' => Field(Below(4), 1),
        'b' => Field(Pick(0, 1, 1, 2, 3, 5), 1),
        'm' => Pick("00", "01", "01", "80", "81"),
        'n' => Field(Nickname(), 2),
        'p' => Field(Pick(0xF980, 0xF981, 0xF981, 9), 2),
        'g' => Field(Pick(0, 1, 0x100, 0x100, 0x101, 0xFFFF), 2),
        's' => Field(Pick(0, 1, 2, 10, 20, 100), 2),
        't' => Pick("00", "01", "80", "81"),
        'A' => Field(rig.Asn + Below(6000) - 300, 5),
        'T' => Field(Pick<long>(0, 1, 1000, 5000, 320_000, 0xFFFFFFFF), 4),
        'K' => Noise(16),
        _ => "02",
    }));

    private int Nickname() => Pick(0, 1, 1, 2, 2, 3, 5, 9, 0xFFFF, Below(64));

    private T Pick<T>(params T[] choices) => choices[Below(choices.Length)];

    private string Noise(int count)
    {
        byte[] bytes = new byte[count];
        _random.NextBytes(bytes);
        return Convert.ToHexString(bytes);
    }
}
