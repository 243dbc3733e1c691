using System.Buffers.Binary;
using System.Text.RegularExpressions;
using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Guide;
using WirelessHart.Simulation;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class GuideTests : IDisposable
{
    private readonly StringWriter _console = new();

    // Stands in for System.Console in the guide's program.
    private StringWriter Console => _console;

    public void Dispose() => _console.Dispose();

    [TestMethod]
    public void TheGuidesProgramPrintsWhatTheGuideShows()
    {
        var mesh = new SimulatedMesh(motes: 3);
        MeshMote mote = mesh.AddInstrument(() => Tank.Create(level: () => 4.25f, temperature: () => 18.5f));
        mesh.RunUntil(() => mote.Publications.Count == 2, TimeSpan.FromMinutes(5));
        foreach (Publication burst in mote.Publications)
        {
            float metres = BinaryPrimitives.ReadSingleBigEndian(burst.Data.AsSpan(4));
            Console.WriteLine($"The gateway got command {burst.Command}: {metres} m");
        }

        Assert.AreEqual(Blocks("text").Single(), Flatten($"{_console}"));
    }

    [TestMethod]
    public void AnInstrumentWithTheGuidesBlockPortsPassesTheSelfTest()
    {
        static bool Store(byte[] block) => true;

        static FieldDevice Create()
        {
            var log = new DataLog(readings: 60);    // A feature too. Call log.Add(value) at each measurement.
            var blocks = new BlockTransfer().Offer(port: 6, log.ToBlock).Accept(port: 3, mostBytes: 4096, Store);
            return new FieldDevice(
                new DeviceIdentity(1, 2, 3), [new DeviceVariable(Quantity.Temperature, Unit.Celsius, 0, 100, () => 20)],
                log, blocks);
        }

        Assert.IsEmpty(InstrumentSelfTest.Run(Create).Failures);
    }

    [TestMethod]
    public void AllTheGuidesCodeIsCompiled()
    {
        string[] files =
        [
            "tests/WirelessHart.PortableTests/Device/Guide/Tank.cs", "tests/WirelessHart.Tests/Device/GuideTests.cs",
            "boards/esp32/Programs/Standalone.cs", "boards/esp32-sensor/Program.cs",
        ];
        string[] sources = [.. files.Select(file => Flatten(File.ReadAllText(Path.Combine(Repository.Root, file))))];
        Assert.IsNotEmpty(Blocks("csharp"));
        foreach (string block in Blocks("csharp"))
        {
            Assert.Contains(source => source.Contains(block), sources, block);
        }
    }

    private static string[] Blocks(string language) =>
    [
        .. Regex.Matches(
            File.ReadAllText(Path.Combine(Repository.Root, "docs", "field-device.md")),
            $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(match => Flatten(match.Groups[1].Value)),
    ];

    private static string Flatten(string code) =>
        Regex.Replace(Regex.Replace(code, "^using .*$", "", RegexOptions.Multiline), @"\s+", " ").Trim();
}
