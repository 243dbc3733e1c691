using CsCheck;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Captures;

[TestClass]
public class CaptureReaderTests
{
    private static readonly CapturedFrame[] Frames =
    [
        new(1, 1_730_821_159_563_903, [0x41, 0x88, 1]) { Channel = 11, Asn = 0xFF_0000_0001 },
        new(2, 1_730_821_160_000_001, [.. Enumerable.Range(0, 125).Select(value => (byte)value)]) { Channel = 25 },
        new(3, 1_730_821_161_999_999, [7, 8]) { CrcOk = false },
    ];

    private static readonly bool[] Either = [false, true];

    private static IEnumerable<CaptureFile> Forms =>
        from pcapNg in Either
        from bigEndian in Either
        from nanoseconds in Either
        from linkType in new[] { 195, 230, 283 }
        select new CaptureFile(pcapNg, bigEndian, nanoseconds, linkType);

    [TestMethod]
    public void TheRealCaptureReadsAsWiresharkShowsIt()
    {
        List<CapturedFrame> frames = CaptureFile.Real();

        Assert.HasCount(2774, frames);
        Assert.IsTrue(frames.All(frame => frame is { CrcOk: true, Channel: 11, Asn: null, Defect: null }));
        Assert.AreEqual(
            (1_730_821_159_563_903, -66f, 62), (frames[0].Time, frames[0].Rss!.Value, frames[0].Bytes.Length));
    }

    [TestMethod]
    public void EveryFormGivesTheSameFrames()
    {
        foreach (CaptureFile form in Forms)
        {
            List<CapturedFrame> read = [.. CaptureFile.Read(form.Write(Frames))];

            Assert.HasCount(Frames.Length, read, $"{form}");
            foreach ((CapturedFrame written, CapturedFrame frame) in Frames.Zip(read))
            {
                CapturedFrame expected = form.LinkType == 283 ? written : written with { Channel = null, Asn = null };
                CollectionAssert.AreEqual(written.Bytes, frame.Bytes, $"{form}");
                Assert.AreEqual(
                    expected with { Bytes = frame.Bytes, CrcOk = written.CrcOk || form.LinkType == 230 }, frame);
            }
        }
    }

    [TestMethod]
    public void AFileCutAnywhereGivesItsWholeFramesAndThenAnError()
    {
        foreach (CaptureFile form in new[] { new CaptureFile(), new CaptureFile(PcapNg: true, BigEndian: true) })
        {
            int[] ends = [.. Enumerable.Range(1, Frames.Length).Select(count => form.Write(Frames[..count]).Length)];
            foreach (int length in Enumerable.Range(form.Header().Length + 1, ends[^1] - form.Header().Length))
            {
                (int frames, string? error) = ReadAll(form.Write(Frames)[..length]);

                Assert.AreEqual(ends.Count(end => end <= length), frames);
                Assert.AreEqual(!ends.Contains(length), error?.Contains("cut off") == true, $"{form} at {length}");
            }
        }
    }

    [TestMethod]
    public void PcapNgMayMixInterfacesSectionsAndUnknownBlocks()
    {
        var ethernet = new CaptureFile(PcapNg: true, LinkType: 1);
        var wireless = new CaptureFile(PcapNg: true, BigEndian: true, LinkType: 230);
        byte[] statistics = wireless.Block(5, [1]), simplePacket = wireless.Block(3, [0, 0, 0, 3, 9, 9, 9]);
        byte[] file = [.. ethernet.Write(Frames), .. wireless.Write(Frames[..1]), .. statistics, .. simplePacket];

        List<CapturedFrame> frames = [.. CaptureFile.Read(file)];

        CollectionAssert.AreEqual(new long[] { 4, 5 }, frames.ConvertAll(frame => frame.Number));
        CollectionAssert.AreEqual(new byte[] { 9, 9, 9 }, frames[1].Bytes);
    }

    [TestMethod]
    public void ForeignFilesAreNamedForWhatTheyAre()
    {
        Assert.Contains("is empty", ReadAll([]).Error!);
        Assert.Contains("not a capture", ReadAll([.. "# Notes on the plant"u8]).Error!);
        Assert.Contains("link type 1,", ReadAll(new CaptureFile(LinkType: 1).Write(Frames)).Error!);
        Assert.Contains("link type 1,", ReadAll(new CaptureFile(PcapNg: true, LinkType: 1).Write(Frames)).Error!);
    }

    [TestMethod]
    public void ASnappedFrameIsReportedAndTheNextIsRead()
    {
        var form = new CaptureFile();
        byte[] file = form.Write(Frames);
        file[form.Header().Length + 12] += 20;

        List<CapturedFrame> frames = [.. CaptureFile.Read(file)];

        Assert.Contains("snapshot length", frames[0].Defect!);
        CollectionAssert.AreEqual(Frames[1].Bytes, frames[1].Bytes);
    }

    [TestMethod]
    public void DamageAnywhereEndsInFramesOrAnErrorForUsers()
    {
        byte[][] files = [.. Forms.Select(form => form.Write(Frames))];
        int errors = 0;
        Gen.Select(Gen.Int[0, files.Length - 1], Gen.Select(Gen.Int[0, 400], Gen.Byte).Array[1, 6]).Holds(
            input =>
            {
                byte[] file = [.. files[input.Item1]];
                Array.ForEach(input.Item2, change => file[change.Item1 % file.Length] = change.Item2);
                errors += ReadAll(file).Error == null ? 0 : 1;
            },
            cases: 3000);

        Assert.IsInRange(100, 2900, errors);
    }

    private static (int Frames, string? Error) ReadAll(byte[] file)
    {
        int frames = 0;
        try
        {
            foreach (Dissection _ in new Dissector(null).Dissect(CaptureFile.Read(file)))
            {
                frames++;
            }

            return (frames, null);
        }
        catch (InvalidDataException error)
        {
            return (frames, error.Message);
        }
    }
}
