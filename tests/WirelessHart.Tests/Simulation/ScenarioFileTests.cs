using System.Text;
using System.Text.Json;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public sealed class ScenarioFileTests : IDisposable
{
    private const string TwoDevices = "access-point = [{ name = 'ap' }]|mote = [{ name = 'm', position = [1, 2] }]|";

    private readonly string _scratch = Path.GetTempFileName();

    public static string Example(string name) => Path.Combine(Repository.Root, "docs", "scenarios", name);

    public void Dispose() => File.Delete(_scratch);

    [TestMethod]
    public void TheExamplesSayWhatTheyMean()
    {
        Scenario farm = ScenarioFile.Load(Example("tank-farm.toml"));
        Assert.AreEqual(
            new DevicePlan("PT-101 Förderpumpe", false, new Position(18, -9), 4 * Time.Second), farm.Devices[2]);
        Assert.AreEqual((FaultKind.LinkBlocked, 600 * Time.Second, 1200 * Time.Second),
            (farm.Faults[0].Kind, farm.Faults[0].At, farm.Faults[0].Until));

        Assert.AreEqual(new LinkPlan("km-2", "km-4", 0.75, -84), ScenarioFile.Load(Example("pipeline.toml")).Links[7]);

        Scenario day = ScenarioFile.Load(Example("bad-day.toml"));
        Assert.HasCount(42, day.AllDevices());
        Assert.AreEqual(0b1_1110_0000, day.Faults[0].Channels);
    }

    [TestMethod]
    [DataRow("utf-8", true, "\r\n")]
    [DataRow("utf-8", false, "\r")]
    [DataRow("utf-16", true, "\r\n")]
    [DataRow("utf-16", false, "\n")]
    [DataRow("utf-16BE", true, "\n")]
    [DataRow("utf-16BE", false, "\n")]
    [DataRow("utf-32", true, "\n")]
    public void HowAFileWasSavedDoesNotMatter(string encodingName, bool marked, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        string text = File.ReadAllText(Example("tank-farm.toml")).ReplaceLineEndings(lineEnd);
        File.WriteAllBytes(_scratch, [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        Assert.AreEqual(
            JsonSerializer.Serialize(ScenarioFile.Load(Example("tank-farm.toml"))),
            JsonSerializer.Serialize(ScenarioFile.Load(_scratch)));
    }

    [TestMethod]
    public void WhatLooksTheSameIsTheSame()
    {
        File.WriteAllText(_scratch, "[[access-point]]\nname\u00A0= 'Sa\u0303o\u00A0Jose\u0301 O\u0308l'");
        Assert.AreEqual("São José Öl", ScenarioFile.Load(_scratch).Devices[0].Name);
    }

    [TestMethod]
    public void ALinkMayDifferByDirection()
    {
        string text = TwoDevices + "link = [{ between = ['m', 'ap'], quality = [0.75, 0], level = [-60, -80] }]";
        (int first, int second, RadioPath path) =
            new Plant(ScenarioFile.Parse(text.Replace('|', '\n'), "plant.toml"), new SeededRandom(1)).Paths.Single();
        Assert.AreEqual((1, 0), (first, second));
        Assert.AreEqual((0.25, -60f), (path.LossOn(3), path.Gains[3] + Propagation.MaxPower));
        Assert.AreEqual((1.0, -80f), (path.Back.LossOn(3), path.Back.Gains[3] + Propagation.MaxPower));
    }

    [TestMethod]
    public void AnEmptyFileIsNotTakenForTheDefaults() => Assert.Contains("is empty", Refusal("\n"));

    [TestMethod]
    public void ACodePageIsNotGuessed()
    {
        File.WriteAllText(_scratch, "seed = 1\n# Förderpumpe\n", Encoding.Latin1);
        string message = Assert.Throws<InvalidDataException>(() => ScenarioFile.Load(_scratch)).Message;
        Assert.Contains("line 2: this is not Unicode text", message);
    }

    [TestMethod]
    public void ALongFileIsRefusedByItsLimit()
    {
        File.WriteAllText(_scratch, new string('#', Limits.ScenarioBytes + 1));
        Assert.Contains(
            "limit of 1024 KB", Assert.Throws<InvalidDataException>(() => ScenarioFile.Load(_scratch)).Message);
    }

    [TestMethod]
    [DataRow("seed = 1|sekunden = 5", 2, "Choose from seed, seconds, period")]
    [DataRow("seed = 1||[[motte]]", 3, "[[access-point]], [[mote]]")]
    [DataRow("seed = 1|seed = 2", 2, "twice")]
    [DataRow("seed = 1|motes = ", 2, "not valid TOML")]
    [DataRow("seed = 1|motes = \"\\", 2, "not valid TOML")]
    [DataRow("seed = 1|motes = \"\"\"|\\", 3, "not valid TOML")]
    [DataRow("seed = 1|motes = \"\\u", 2, "not valid TOML")]
    [DataRow("motes = \"\\UFFFFFFFF\"|seed = 1", 1, "not valid TOML")]
    [DataRow("motes = \"\\uD800\"|seed = 1", 1, "not valid TOML")]
    [DataRow("motes = 2001", 1, "from 0 to 2000")]
    [DataRow("motes = 1.5", 1, "whole number")]
    [DataRow("period = '8 s'", 1, "without quotes or a unit")]
    [DataRow("period = nan", 1, "from 0.25 to 3600")]
    [DataRow("join-key = '4142'", 1, "32 hex digits, but has 4")]
    [DataRow("mote = 5", 1, "[[mote]]")]
    [DataRow("[[mote]]|name = 'a'", 1, "at least one [[access-point]]")]
    [DataRow("[[access-point]]|position = [0, 0]", 1, "'name' is missing")]
    [DataRow("[[access-point]]|name = 'a'|position = [0]", 3, "two numbers")]
    [DataRow("[[access-point]]|name = '泵'", 2, "Latin-1")]
    [DataRow("[[access-point]]|name = 'a'|[[mote]]|name = 'A'", 4, "already a device")]
    [DataRow(TwoDevices + "motes = 3", 3, "not both")]
    [DataRow(TwoDevices, 1, "'ap' can hear nobody")]
    [DataRow(TwoDevices + "[[link]]|between = ['ap', 'n']", 4, "Choose from ap, m.")]
    [DataRow(TwoDevices + "[[link]]|between = ['ap', 'ap']", 4, "two different devices")]
    [DataRow(TwoDevices + "[[link]]|between = ['ap', 'm']|quality = 90", 5, "from 0 to 1")]
    [DataRow(TwoDevices + "[[link]]|between = ['ap', 'm']|quality = [1, 1, 1]", 5, "a list of two")]
    [DataRow(TwoDevices + "[[link]]|between = ['ap', 'm']|level = []", 5, "a list of two")]
    [DataRow("[[fault]]|at = 5|kind = 'flood'", 3, "mote-off, mote-on")]
    [DataRow("[[fault]]|kind = 'mote-off'|device = 'mote-1'", 1, "'at' is missing")]
    [DataRow("[[fault]]|kind = 'mote-off'|at = 5|device = 'ap-1'", 4, "Choose from mote-1, mote-2")]
    [DataRow("[[fault]]|kind = 'mote-off'|at = 5|until = 5|device = 'mote-1'", 4, "later than at")]
    [DataRow("[[fault]]|kind = 'channels-jammed'|at = 5|channels = [|11,|6]", 6, "from 11 to 26")]
    [DataRow("[[fault]]|kind = 'network-key-rolled'|at = 5|until = 6", 4, "Choose from kind, at.")]
    public void AMistakeIsReportedWithItsLineAndTheChoices(string lines, int line, string expected)
    {
        string message = Refusal(lines.Replace('|', '\n'));
        Assert.StartsWith($"plant.toml, line {line}: ", message);
        Assert.Contains(expected, message);
    }

    [TestMethod]
    [DataRow("join-key = 41424344414243444142434441424344")]
    [DataRow("join_key = A1424344414243444142434441424344")]
    [DataRow("join-key = 0x41424344414243444142434441424344")]
    [DataRow("join-key = '4142434441424344414243444142434G'")]
    public void AnErrorNeverRepeatsAKey(string line) => Assert.DoesNotContain("4243", Refusal(line));

    [TestMethod]
    public void EndlessNestingIsAnErrorLikeAnyOther() =>
        Assert.Contains("line 1", Refusal($"motes = {new string('[', 200_000)}"));

    private static string Refusal(string text) =>
        Assert.Throws<InvalidDataException>(() => ScenarioFile.Parse(text, "plant.toml")).Message;
}
