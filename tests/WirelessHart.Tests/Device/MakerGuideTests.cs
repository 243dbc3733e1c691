using System.Buffers.Binary;
using System.Text.RegularExpressions;
using WirelessHart.Device;
using WirelessHart.Simulation;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class MakerGuideTests : IDisposable
{
    // Stands in for System.Console in the guide's program.
    private StringWriter Console { get; } = new();

    public void Dispose() => Console.Dispose();

    [TestMethod]
    public void TheGuidesProgramPrintsWhatTheGuideShows()
    {
        FieldDevice Create() => Gauge.Create(distance: () => 3.5f);

        var mesh = new SimulatedMesh();
        MeshMote mote = mesh.AddInstrument(Create);
        CommandResponse written = mote.Send(129, 0x41, 0x00, 0x00, 0x00); // A height of 8 m, by radio.
        CommandResponse level = mote.SendOnWire(1);
        float metres = BinaryPrimitives.ReadSingleBigEndian(level.Data.AsSpan(1));
        Console.WriteLine($"Code {written.ResponseCode}; the level is {metres} m");

        Console.WriteLine(InstrumentSelfTest.Run(Create));

        Assert.AreEqual(Blocks("text")[0], Flatten($"{Console}"));
    }

    [TestMethod]
    public void AllTheGuidesCodeIsCompiled()
    {
        string[] files =
            ["tests/WirelessHart.Tests/Device/MakerGuideTests.cs", "boards/esp32-sensor/SampleInstrument.cs"];
        string[] sources = [.. files.Select(file => Flatten(Read(file)))];
        Assert.IsNotEmpty(Blocks("csharp"));
        foreach (string block in Blocks("csharp"))
        {
            Assert.Contains(source => source.Contains(block), sources, block);
        }
    }

    private static string Read(string file) => File.ReadAllText(Path.Combine(Repository.Root, file));

    private static string[] Blocks(string language) =>
    [
        .. Regex.Matches(Read("docs/own-commands.md"), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(match => Flatten(match.Groups[1].Value)),
    ];

    private static string Flatten(string code) =>
        Regex.Replace(Regex.Replace(code, "^using .*$", "", RegexOptions.Multiline), @"\s+", " ").Trim();
}

public static class Gauge
{
    public static FieldDevice Create(VariableReader distance)
    {
        var height = new RealSetting(key: 1, "Tank height, m", factory: 10, least: 1, most: 12);
        var readDistance = new DeviceCommand(
            130, "Read Distance", CommandKind.ReadsLiveData, call => call.WriteReal(distance()).Done())
        {
            Response = [DataField.Real("Distance to the surface, m")],
        };
        return new FieldDevice(
            new DeviceIdentity(manufacturer: 0x60FF, deviceType: 0xE0FF, deviceId: 42),
            [new DeviceVariable(Quantity.Length, Unit.Metre, 0, 12, () => height.Value - distance())],
            new DeviceCommands().Settings(read: 128, write: 129, "Tank Height", height).Add(readDistance),
            new Descriptions("Radar gauge").Variables("Level"));
    }
}
