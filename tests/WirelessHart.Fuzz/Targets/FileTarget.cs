using System.IO.Compression;
using System.Text;
using System.Text.Json;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Captures.Printing;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Storage;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Fuzz;

/// <summary>
/// Captures, scenarios and the flash of a mote and its sensor. The first byte chooses. A file may be refused, but only
/// with an error meant for users.
/// </summary>
internal sealed class FileTarget : FuzzTarget
{
    private const int CaptureFile = 0;
    private const int ScenarioText = 1;
    private const int FlashRecord = 2;

    private const string Plant = """
        seed = 2
        seconds = 60
        period = 4.5
        network-id = 7
        join-key = "000102030405060708090a0b0c0d0e0f"
        [[access-point]]
        name = "a"
        [[mote]]
        name = "b"
        [[link]]
        between = ["a", "b"]
        quality = 0.9
        """;

    private static readonly Scenario OneMote = new() { Motes = 1 };

    public override IEnumerable<byte[]> Seeds()
    {
        yield return [CaptureFile, .. RecordAJoin()];
        yield return Hex("00 0A0D0D0A 1C000000 4D3C2B1A 0100 0000 FFFFFFFFFFFFFFFF 1C000000"
            + "01000000 14000000 E600 0000 FFFF0000 14000000"
            + "06000000 30000000 00000000 00000000 01000000 10000000 10000000"
            + "418810CD04010002003A000000000000 30000000");
        foreach (byte[] file in SnifferFiles())
        {
            yield return [CaptureFile, .. file];
        }

        yield return [ScenarioText, .. Encoding.UTF8.GetBytes(Plant)];
        foreach ((int index, (_, byte[] value)) in Records.Value.Index())
        {
            yield return [FlashRecord, (byte)index, .. value];
        }
    }

    /// <summary>The records that a mote and its sensor store, with what they hold after a join and a write.</summary>
    private static Lazy<List<(string Name, byte[] Value)>> Records { get; } = new(() =>
    {
        var flash = new NamingFlash();
        var network = new Network(OneMote, new NetworkOptions { Flash = _ => flash });
        network.Queue.RunUntil(60 * Time.Second);
        network.Gateway.Send(network.Gateway.Devices[0], Hex("0013 03 010203 006B 09 00010203FAFAFAFA00"), _ => { });
        network.Queue.RunUntil(90 * Time.Second);
        return [.. flash.Names.ToList()
            .Select(name => (name, new StoredRecord(flash, new ManagedCrc32(), name).Load() ?? []))];
    });

    public override void Run(byte[] input)
    {
        try
        {
            switch (input)
            {
                case [CaptureFile, .. var capture]:
                    Decode(capture);
                    break;
                case [ScenarioText, .. var text]:
                    Build(Encoding.UTF8.GetString(text));
                    break;
                case [FlashRecord, var record, .. var value]:
                    Boot(Records.Value[record % Records.Value.Count].Name, value);
                    break;
            }
        }
        catch (InvalidDataException refusal)
        {
            Require(input[0] != FlashRecord && refusal.Message.Length > 0, "only a user's file is refused");
        }
    }

    // One keep-alive frame in each wrapper, and then in TI's format, plain and gzipped.
    private static IEnumerable<byte[]> SnifferFiles()
    {
        const string Frame = "418810CD04010002003A00000000 F4EA";
        const string Zep = "455A455A00380000 4558 0201 0B 0001 00 C8 0000000000000000 00000000 00000000000000000000 10";
        const string Ipv4 = "4500004C00004000 4011 0000 7F000001 7F000001" + Zep;
        (int LinkType, string Header)[] forms =
        [
            (147, "0707"), (215, "00000000 A7 10"), (1, "020000000001 020000000002 8100 0005 0800" + Ipv4),
            (101, "60000000 0038 11 40" + new string('0', 64) + Zep), (0, "02000000" + Ipv4),
            (113, "0003 0325 0000 0000000000000000 00F6"), (276, "00F6 0000 00000001 0325 03 00 0000000000000000"),
            (192, "0000 2000 C3000000 0200 1400 000000000000000000000000 6509 0000 0000 BE00"),
        ];
        foreach ((int linkType, string header) in forms)
        {
            byte[] record = Hex(header + Frame), length = BitConverter.GetBytes(record.Length);
            yield return
            [
                .. Hex("D4C3B2A1 0200 0400 0000000000000000 FFFF0000"), .. BitConverter.GetBytes(linkType),
                .. new byte[8], .. length, .. length, .. record,
            ];
        }

        byte[] psd = [.. Hex("03 01000000 0020000000000000 1100 10" + Frame), .. new byte[119]];
        yield return [.. psd, .. psd];
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.NoCompression))
        {
            gzip.Write(psd);
        }

        yield return packed.ToArray();
    }

    // Only the first advertisement and the packets, to keep the seed short.
    private static byte[] RecordAJoin()
    {
        const int LongestOtherFrame = 40;
        var file = new MemoryStream();
        using (var writer = new PcapWriter(file))
        {
            var network = new Network(OneMote);
            int frames = 0;
            network.Air.FrameStarted += frame =>
            {
                if (frames == 0 || (frame.Length > LongestOtherFrame && frames < 12))
                {
                    frames++;
                    frame.WriteTo(writer);
                }
            };
            network.Queue.RunUntil(60 * Time.Second);
        }

        return file.ToArray();
    }

    private static void Decode(byte[] capture)
    {
        var dissector = new Dissector(Scenario.BenchKey, [new byte[16]]);
        var summary = new CaptureSummary();
        FrameText text = new(FindSecrets);
        FrameJson json = new(FindSecrets);
        foreach (Dissection frame in dissector.Dissect(CaptureReader.Read(new MemoryStream(capture), "capture")))
        {
            summary.Add(frame);
            JsonDocument.Parse(json.Line(frame)).Dispose();
            RequirePrintable(text.Lines(frame));
        }

        RequirePrintable(summary.Lines());

        bool[] FindSecrets(Dissection frame, HartCommand command) =>
            KeyFields.Find(command, dissector.KeysOf(frame.Header!.NetworkId));
    }

    private static void RequirePrintable(IEnumerable<string> lines) =>
        Require(!lines.Any(line => line.Any(char.IsControl)), "no control character is printed");

    private static void Build(string text)
    {
        const int MostDevices = 8;
        Scenario scenario = ScenarioFile.Parse(text, "scenario");
        if (scenario.AllDevices().Count <= MostDevices)
        {
            new Network(scenario).Queue.RunUntil(2 * Time.Second);
        }
    }

    // First as a file that is not whole, and then as a whole one with any content.
    private static void Boot(string name, byte[] value)
    {
        var flash = new MemoryFlash();
        flash.Write(name + ".b", value);
        var record = new StoredRecord(flash, new ZeroCrc(), name);
        Require(record.Load() != null || record.Damaged, "damage is noticed");

        flash = new MemoryFlash();
        new StoredRecord(flash, SlicedCrc32.Instance, name).Save(value, Math.Min(value.Length, ushort.MaxValue));
        new Network(OneMote, new NetworkOptions { Flash = _ => flash }).Queue.RunUntil(30 * Time.Second);
    }

    private sealed class NamingFlash : Protocol.Ports.IStorage
    {
        private readonly MemoryFlash _flash = new();

        public SortedSet<string> Names { get; } = new(StringComparer.Ordinal);

        public byte[]? Read(string name)
        {
            Names.Add(Path.GetFileNameWithoutExtension(name));
            return _flash.Read(name);
        }

        public bool Write(string name, byte[] content) => _flash.Write(name, content);

        public bool Delete(string name) => _flash.Delete(name);
    }
}
