using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

/// <summary>Holds the gateway to a real one's recorded answers, and to Wireshark's reading of its own.</summary>
[TestClass]
public sealed class CapturedTrafficTests
{
    [TestMethod]
    public async Task ARealHostsRequestsGetAnswersOfTheSameShape()
    {
        string[] messages = await Tshark.Read(
            await File.ReadAllBytesAsync(Repository.Vector("hart-ip-gateway.pcapng")), "hart_ip && !icmp",
            "udp.payload", "tcp.payload");
        var rig = new GatewayRig();
        GatewayRig.Peer udp = rig.Connect(stream: false, null), tcp = rig.Connect(stream: true, null);

        Assert.HasCount(48, messages);
        foreach (string[] pair in messages.Chunk(2))
        {
            (string request, string real) = (pair[0].Trim(), pair[1].Trim());
            string frame = request[16..].Replace("264e0000d2", "398104cd62");
            request = request[..16] + (request[4..6] == "03" ? Hex.Checked(frame[..^2]) : frame);
            string ours = (pair[0][0] == '\t' ? tcp : udp).Exchange(request)!;

            // The header, and of a frame all up to the response code.
            int shape = request[4..6] != "03" ? 16 : frame[0] == '8' ? 34 : 26;
            Assert.AreEqual(real[..shape].Replace("264e0000d2", "398104cd62"), ours[..shape]);
            Assert.AreEqual(real.Length, ours.Length);
        }
    }

    [TestMethod]
    public async Task TsharkFindsTheRightValues()
    {
        var rig = GatewayRig.Formed(1);
        GatewayRig.Peer peer = rig.Connect(initiate: null);
        rig.Ask(108, "0001 00");
        rig.Ask(109, "01 00");
        rig.Run(1);
        (string Message, string Fields, string Values)[] cases =
        [
            (peer.Exchange(Hex.Message(0, Hex.Initiate, 513))!,
                "message_type transaction_id session_init.master_type session_init.inactivity_close_timer",
                    "1 513 1 600000"),
            (peer.Pass("02800000")!,
                "pt.rsp.expanded_device_type pt.rsp.device_id pt.rsp.hart_univ_rev pt.rsp.configure_change"
                + " pt.rsp.device_profile",
                "0xf981 04cd62 7 2 132"),
            (peer.Pass("02800100")!, "pt.rsp.pv_units pt.rsp.pv", "251 1"),
            (peer.Pass("02800d00")!, "pt.rsp.tag pt.rsp.day pt.rsp.month", "GATEWAY  1 1"),
            (peer.Pass("02801400")!, "pt.rsp.tag", "whart-gateway"),
            (peer.Pass("0280090101")!, "pt.rsp.slot0_units pt.rsp.slot0_device_var_value", "57 100"),
            (peer.Pass("02801f020336")!, "pt.command pt.rsp.command_number pt.response_code", "31 822 0"),
            (peer.Pass(Hex.Frame(0xE0FF000009, 1))!, "pt.long_address pt.response_code", "a0ff000009 35"),
            (peer.Pass(Hex.Frame(rig.Host.UniqueId, 77, "000005" + Hex.Frame(GatewayRig.First, 20))) ?? peer.Await(),
                "pt.rsp.unique_id pt.rsp.embedded_command pt.rsp.data", $"a0ff000001 20 {Hex.Tag("mote-1")}"),
            (rig.Client.Published[0], "message_type transaction_id pt.rsp.pv", "2 0 1"),
        ];

        string[] fields = [.. cases.SelectMany(each => each.Fields.Split(' ')).Distinct()];
        string[] lines = await Tshark.Read(
            Pcap(cases.Select(each => Hex.Bytes(each.Message))), "hart_ip && !_ws.malformed",
            [.. fields.Select(field => $"hart_ip.{field}")]);
        Assert.HasCount(cases.Length, lines);
        foreach (((_, string wanted, string values), string line) in cases.Zip(lines))
        {
            string[] found = line.Split('\t');
            Assert.AreEqual(
                values, string.Join(' ', wanted.Split(' ').Select(field => found[Array.IndexOf(fields, field)])));
        }
    }

    // Datagrams from port 5094, in link type 228: bare IPv4.
    private static byte[] Pcap(IEnumerable<byte[]> messages) =>
    [
        .. Hex.Bytes("a1b2c3d4 00020004 00000000 00000000 0000ffff 000000e4"),
        .. messages.SelectMany(message => Hex.Bytes(
            $"0000000000000000 {28 + message.Length:x8} {28 + message.Length:x8}"
            + $"4500 {28 + message.Length:x4} 00000000 4011 0000 7f000001 7f000001"
            + $"13e6 c000 {8 + message.Length:x4} 0000 {Hex.Of(message)}")),
    ];
}
