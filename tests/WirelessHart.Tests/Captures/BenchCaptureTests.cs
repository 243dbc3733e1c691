using System.Globalization;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Replay;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Captures;

/// <summary>The bench's own capture of a chain of four motes, whose links lose a frame in four.</summary>
[TestClass]
public class BenchCaptureTests
{
    private const int Motes = 4;

    private static readonly Lazy<byte[]> Capture = new(Record);

    [TestMethod]
    public void EveryFrameAndPacketIsAuthenticAtTheAsnWritten()
    {
        List<Dissection> frames = Dissect();

        Assert.IsGreaterThan(1000, frames.Count);
        Assert.IsTrue(frames.All(frame => frame is { Authentic: true, Problem: null } && frame.Asn == frame.Frame.Asn));
    }

    [TestMethod]
    public void EveryMoteReplaysHoweverManyHopsOut()
    {
        // Without channel and ASN, as a plain sniffer would have recorded it.
        byte[] plain = new CaptureFile(LinkType: 195).Write(CaptureFile.Read(Capture.Value));
        List<Packet> admissions =
        [
            .. Dissect().Select(frame => frame.Packet).OfType<Packet>()
                .Where(packet => packet is { Header.JoinKeyed: true, IsResponse: false })
                .DistinctBy(packet => packet.Destination),
        ];

        Assert.HasCount(Motes, admissions.DistinctBy(packet => packet.Header.Proxy));
        foreach (Packet admission in admissions)
        {
            RecordedJoin join =
                JoinFinder.Find(CaptureFile.Read(plain), admission.Destination.Value, Scenario.BenchKey);
            ReplayResult result = new CaptureReplay(join, Scenario.BenchKey).Run();

            Assert.IsNull(result.Failure);
            Assert.AreEqual(admission.AssignedNickname, result.Nickname);
            Assert.AreEqual(result.PacketsRecorded, result.PacketsDelivered);
        }
    }

    [TestMethod]
    public async Task TsharkReadsTheSameFields()
    {
        string[] fields =
        [
            "frame.time_epoch", "wpan-tap.ch_num", "wpan-tap.asn", "wpan-tap.rss", "wpan.fcs_ok", "wpan.seq_no",
            "wpan.dst_pan",
        ];
        string[] expected =
        [
            .. Dissect().Select(one => string.Create(
                CultureInfo.InvariantCulture,
                $"{one.Frame.Time / (decimal)Time.Second:F9} {one.Frame.Channel} {one.Asn} {one.Frame.Rss} 1 "
                + $"{one.Asn & 0xFF} 0x{Scenario.DefaultNetworkId:x4}")),
        ];

        // Newer versions spell a flag out.
        string[] lines = await Tshark.Read(Capture.Value, "frame", fields);
        CollectionAssert.AreEqual(
            expected, lines.Select(line => line.Replace('\t', ' ').Replace("True", "1")).ToList());
    }

    [TestMethod]
    public void FramesAreStampedAtTheirStartAndAcksStayOnTheirChannel()
    {
        List<Dissection> frames = Dissect();
        List<Dissection> acks = frames.FindAll(frame => frame.Ack != null);

        Assert.IsNotEmpty(acks);
        foreach (Dissection ack in acks)
        {
            CapturedFrame answered = frames.FindLast(
                frame => frame.Asn == ack.Asn && frame.Source == ack.Destination && frame.Ack == null)!.Frame;
            long gap = ack.Frame.Time - answered.Time - SlotTiming.Duration(answered.Bytes.Length + Dlpdu.CrcLength);

            Assert.AreEqual(SlotTiming.TxAckDelay, gap, delta: 3);
            Assert.AreEqual(answered.Channel, ack.Frame.Channel);
        }
    }

    private static List<Dissection> Dissect() =>
        [.. new Dissector(Scenario.BenchKey).Dissect(CaptureFile.Read(Capture.Value))];

    private static byte[] Record()
    {
        var network = new Network(new Scenario
        {
            Devices = [.. Enumerable.Range(0, Motes + 1).Select(hop => new DevicePlan($"d{hop}", hop == 0))],
            Links = [.. Enumerable.Range(0, Motes).Select(hop => new LinkPlan($"d{hop}", $"d{hop + 1}", 0.75))],
        });
        var file = new MemoryStream();
        using (var writer = new PcapWriter(file))
        {
            network.Air.FrameStarted += frame => frame.WriteTo(writer);
            network.Queue.RunUntil(600 * Time.Second);
        }

        Assert.AreEqual(Motes, network.Operational);
        return file.ToArray();
    }
}
