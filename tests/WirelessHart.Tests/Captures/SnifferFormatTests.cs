using System.Text.Json.Nodes;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Cli;
using WirelessHart.Tests.Support;
using static WirelessHart.Tests.Captures.Wrappers;

namespace WirelessHart.Tests.Captures;

/// <summary>A real capture's frames, saved in the ways that sniffers save them.</summary>
[TestClass]
public class SnifferFormatTests
{
    // They begin with a join request, which says nothing of its trailer. A static initializer would turn the skip
    // for a missing capture into a failure.
    private static List<CapturedFrame> Frames => CaptureFile.Real()[254..654];

    [TestMethod]
    public void EveryWrapperGivesTheSameFrames()
    {
        foreach ((string name, int linkType, Func<CapturedFrame, byte[]> wrap) in Known)
        {
            List<CapturedFrame> read = AssertSame(Pcap(linkType, Frames, wrap), name);

            Assert.AreEqual(name is "PPI" or ['Z', ..] ? 11 : null, read[0].Channel, name);
            Assert.AreEqual(name == "PPI" ? -66 : null, read[0].Rss, name);
        }

        AssertSame(Pcap(147, Frames, frame => [0x41, 7, 7, .. WithCrc(frame)]), "a private header");
        AssertSame(Gzip(new CaptureFile(PcapNg: true).Write(Frames)), "gzip");
        AssertSame(Psd(Frames, 151, length => [length]), "PSD with a short length");
        AssertSame(Psd(Frames, 151, length => [length, 0]), "PSD with a long length");
        AssertSame(Gzip(Psd(Frames, 271, length => [(byte)(length + 1), 0, length])), "PSD with both");
    }

    [TestMethod]
    public async Task WiresharkFindsTheSameFramesInTheWrappers()
    {
        byte[] file =
        [
            .. Known.SelectMany(form => (byte[])
            [
                .. new CaptureFile(PcapNg: true, LinkType: form.LinkType).Header(),
                .. new CaptureFile(PcapNg: true, LinkType: 230).Record(Frames[0] with { Bytes = form.Wrap(Frames[0]) }),
            ]),
        ];

        string[] found = await Tshark.Read(
            file, "frame", "wpan.seq_no", "wpan.dst_pan", "wpan.fcs_ok", "zep.channel_id",
            "ppi.80211-common.chan.freq");

        CollectionAssert.AreEqual(
            Known.Select(form =>
                $"54\t0x04cd\t1\t{(form.Name[0] == 'Z' ? "11" : "")}\t{(form.Name == "PPI" ? "2405" : "")}").ToList(),
            found.Select(line => line.Replace("True", "1")).ToList(),
            string.Join('|', found));
        Assert.IsTrue(CaptureFile.Read(file).All(frame => frame.CrcOk && frame.Bytes.SequenceEqual(Frames[0].Bytes)));
    }

    [TestMethod]
    public void TheTrailerIsFoundWhateverTheLinkTypeSays()
    {
        Func<CapturedFrame, byte[]>[] trailers =
            [frame => frame.Bytes, WithCrc, WithStatus, frame => [.. frame.Bytes, 0xF4, (byte)(frame.Number * 37)]];
        foreach ((int kind, Func<CapturedFrame, byte[]> wrap) in trailers.Index())
        {
            Array.ForEach([147, 195, 230], type => AssertSame(Pcap(type, Frames, wrap), $"trailer {kind} in {type}"));
            AssertSame(Pcap(283, Frames, frame => [0, 0, 4, 0, .. wrap(frame)]), $"trailer {kind} behind TAP");
        }
    }

    [TestMethod]
    public void DamageOnTheAirIsStillReported()
    {
        List<CapturedFrame> frames = Frames.ConvertAll(frame => frame.Number % 5 != 0
            ? frame
            : frame with { CrcOk = false, Bytes = [.. frame.Bytes[..^1], (byte)~frame.Bytes[^1]] });

        foreach (Func<CapturedFrame, byte[]> wrap in new[] { WithCrc, WithStatus })
        {
            CollectionAssert.AreEqual(
                frames.ConvertAll(frame => frame.CrcOk),
                CaptureFile.Read(Pcap(230, frames, wrap)).Select(frame => frame.CrcOk).ToList());
        }
    }

    [TestMethod]
    public void ACutOffOrDamagedArchiveGivesAnErrorForUsers()
    {
        byte[] archive = Gzip(new CaptureFile().Write(Frames));

        WhartRun.OnFile("decode", archive[..(archive.Length / 2)]).AssertBadInput("cut off after frame");
        WhartRun.OnFile("decode", [.. archive[..10], 0xFF, .. archive[11..]]).AssertBadInput("is damaged");
        WhartRun.OnFile("decode", Psd(Frames, 151, length => [length])[..^9]).AssertBadInput("cut off after frame 399");
    }

    [TestMethod]
    public void GivenKeysOpenACaptureThatHasNoJoin()
    {
        List<Dissection> whole = [.. new Dissector(CaptureFile.JoinKey).Dissect(CaptureFile.Real())];
        List<Dissection> tail = whole[(whole.FindLastIndex(frame => frame.Packet?.Header.JoinKeyed == true) + 1)..];
        string[] keys =
        [
            "--network-key", "c1f7515ea26b1b46300eb41f80a65355",
            .. tail.Select(frame => frame.Packet?.Key).OfType<UInt128>().Distinct()
                .SelectMany(key => new[] { "--session-key", $"{key:x32}" }),
        ];

        WhartRun run = WhartRun.OnFile(
            "decode", new CaptureFile().Write(tail.Select(frame => frame.Frame)), ["--json", .. keys]);

        Assert.Contains($"{tail.Count} frames: {tail.Count} authentic", run.Error);
        CollectionAssert.AreEqual(
            tail.ConvertAll(frame => frame.Packet?.Authentic),
            run.Lines.Select(line => (bool?)JsonNode.Parse(line)!["packet"]?["authentic"]).ToList());
        Assert.IsFalse(keys.Any(run.Output.Contains));
    }

    [TestMethod]
    public async Task ACaptureCanGoToStandardOutput()
    {
        var capture = new MemoryStream();
        using var error = new StringWriter();

        int code = await Whart.RunAsync(
            ["sim", "--motes", "1", "--seconds", "20", "--json", "--pcap", "-"], new StreamWriter(capture), error);

        Assert.AreEqual(0, code, $"{error}");
        Assert.IsGreaterThan(5, CaptureFile.Read(capture.ToArray()).Count());
        Assert.Contains("\"operational\"", $"{error}");
    }

    private static List<CapturedFrame> AssertSame(byte[] file, string form)
    {
        List<CapturedFrame> read = [.. CaptureFile.Read(file)];
        Assert.HasCount(Frames.Count, read, form);
        Assert.IsTrue(
            read.Zip(Frames).All(pair => pair.First is { CrcOk: true, Defect: null }
                && pair.First.Time == pair.Second.Time && pair.First.Bytes.SequenceEqual(pair.Second.Bytes)),
            form);
        return read;
    }
}
