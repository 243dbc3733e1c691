using System.Text.Json.Nodes;
using System.Xml.Linq;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Design;

[TestClass]
public sealed class DesignReportTests : IDisposable
{
    private const string Markup = "=<script>alert(1)</script>&";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [TestMethod]
    public void ABadDesignIsNamedInEveryFormOfTheReport()
    {
        string[] plant =
        [
            Save("plant.csv", "Tag,Kind,X,Y,Update rate,Power", "GW,gateway,0,0,,", "Relay,repeater,500,0,,mains",
                "Leaf,mote,1000,0,10,", $"{Markup},mote,2000,0,60,"),
            "--paths", Save("paths.csv", "From,To,RSSI,Stability", "GW,Relay,-70,55 %", "Relay,Leaf,-60,100 %"),
            "--seconds", "900",
        ];
        JsonNode report = Sim([.. plant, "--csv", In("out.csv"), "--html", In("out.html")]);
        (JsonNode leaf, JsonNode far, JsonNode relay) = (Device(report, 0), Device(report, 1), Device(report, 2));
        Assert.AreEqual((2, "Relay", -60), ((int)leaf["hops"]!, (string)leaf["parents"]![0]!, (int)leaf["rssi"]!));
        Assert.AreEqual(
            ("never joined", 15, 0), ((string)far["state"]!, (int)far["expected"]!, (int)far["delivered"]!));
        Assert.AreEqual((0, null), ((int)relay["expected"]!, relay["batteryYears"]));
        Assert.AreEqual(19e6 / 8766 / (double)leaf["averageMicroamps"]!, (double)leaf["batteryYears"]!, delta: 0.01);
        Assert.AreEqual((int)leaf["expected"]! + 15, (int)report["expected"]!);
        Assert.IsInRange((int)leaf["expected"]! - 8, (int)leaf["expected"]!, (int)report["delivered"]!);
        Assert.StartsWith($"not-joined {Markup}; weak-sole-path Relay; pinch-point Relay; ", Findings(report));
        Assert.Contains("The nearest is Leaf, 1000 m away", (string)report["findings"]![0]!["text"]!);

        string[] rows = File.ReadAllLines(In("out.csv"));
        Assert.AreEqual(string.Join(',', leaf.AsObject().Select(field => field.Key)), rows[0]);
        Assert.StartsWith($"'{Markup},mote,never joined,false,", rows[2]);

        var page = XElement.Parse(File.ReadAllText(In("out.html"))["<!doctype html>".Length..]);
        Assert.IsEmpty(
            page.Descendants().Where(element => element.Name == "script" || element.Attribute("src") != null));
        Assert.AreEqual(
            "error", page.Descendants("path").Single(marker => marker.Value == Markup).Attribute("class")!.Value);

        string text = WhartRun.Of(["sim", .. plant]).Output;
        Assert.DoesNotContain("(100 %)", text);
        Assert.EndsWith("The plant does not work: 1 of 3 motes ended out of the network.\n", text);
    }

    [TestMethod]
    public void AGoodDesignHasNoFindingAndOneThatLostReadingsDoesNotPass()
    {
        string plant = Save("plant.toml", [
            "seconds = 900", "obstruction = 'clear'", "access-point = [{ name = 'GW', position = [0, 0] }]",
            .. Enumerable.Range(1, 5).Select(mote => $"[[mote]]\nname = 'm{mote}'\nposition = [50, {10 * mote}]")]);
        Assert.AreEqual("The plant works, and breaks no design rule.", (string)Sim(plant)["verdict"]!);

        File.AppendAllText(plant, "[[fault]]\nkind = 'mote-off'\ndevice = 'm2'\nat = 300\nuntil = 500");
        JsonNode report = Sim(plant);
        Assert.Contains("readings were lost from m2", (string)report["verdict"]!);
        Assert.IsGreaterThan(200 / 8, (int)report["expected"]! - (int)report["delivered"]!);
    }

    [TestMethod]
    public void ASlowerRateLowersTheHeadline()
    {
        JsonNode report = Sim("--motes", "20", "--period", "0.25", "--seconds", "300");
        Assert.Contains("slowed mote-", Findings(report));
        Assert.IsLessThan(0.9 * (int)report["expected"]!, (int)report["delivered"]!);
    }

    [TestMethod]
    public void ManySeedsGiveEachDevicesWorstCase()
    {
        string[] plant =
            [Save("plant.csv", "Tag,Kind,X,Y", "GW,gateway,0,0", "a,mote,75,0", "b,mote,-20,0"), "--seconds", "400"];
        JsonNode[] runs = [.. Enumerable.Range(3, 5).Select(seed => Sim([.. plant, "--seed", $"{seed}"]))];
        JsonNode study = Sim([.. plant, "--seed", "3", "--seeds", "5"]);
        Assert.HasCount(2, runs.DistinctBy(run => (int)run["operational"]!));
        CollectionAssert.AreEqual(
            runs.Select(run => (int)run["delivered"]!).ToArray(),
            study["runs"]!.AsArray().Select(run => (int)run!["delivered"]!).ToArray());
        Assert.AreEqual((1, false), ((int)study["operational"]!, (bool)Device(study, 0)["operational"]!));
        Assert.AreEqual(
            runs.Max(run => (double)Device(run, 1)["latencyP95Seconds"]!),
            (double)Device(study, 1)["latencyP95Seconds"]!);
    }

    [TestMethod]
    public void ProposedRepeatersHoldOnSeedsThatTheProofDidNotUse()
    {
        string plant = Save("plant.csv", "Tag,Kind,X,Y", "GW,gateway,0,0", "a,mote,20,0", "Repeater 1,mote,120,30");
        JsonNode report = Sim(plant, "--propose-repeaters", "--seeds", "1", "--save-list", In("mended.csv"));
        Assert.IsTrue((bool)report["proposal"]!["proven"]!);
        Assert.IsInRange(3, 8, report["proposal"]!["repeaters"]!.AsArray().Count);

        JsonNode again = Sim(In("mended.csv"), "--seed", "11", "--seeds", "2");
        Assert.AreEqual((int)again["motes"]!, (int)again["operational"]!);
        Assert.DoesNotContain("pinch-point", Findings(again));
    }

    [TestMethod]
    public void AProposalThatFailsSaysSo()
    {
        WhartRun run = WhartRun.Of(
            "sim", Save("plant.csv", "Tag,Kind,X,Y", "GW,gateway,0,0", "far,mote,5000,0"), "--propose-repeaters",
            "--seconds", "60");
        Assert.AreEqual(1, run.Code);
        Assert.Contains("No route is long enough for far", run.Error);

        run = WhartRun.Of(
            "sim", Save("plant.csv", "Tag,Kind,X,Y", "GW,gateway,0,0", "near,mote,5,0"), "--propose-repeaters",
            "--seconds", "1");
        Assert.MatchesRegex("With 0 repeaters added.*simulate for longer", run.Error);
    }

    [TestMethod]
    public void AReportNeverOverwritesTheList()
    {
        string plant = Save("plant.csv", "Tag,Kind,X,Y", "GW,gateway,0,0");
        WhartRun.Of("sim", plant, "--csv", plant).AssertBadInput("would overwrite");
        Assert.HasCount(2, File.ReadAllLines(plant));
    }

    private static JsonNode Sim(params string[] options)
    {
        WhartRun run = WhartRun.Of(["sim", "--json", .. options]);
        Assert.AreEqual((0, ""), (run.Code, run.Error));
        return JsonNode.Parse(run.Output)!;
    }

    private static JsonNode Device(JsonNode report, int index) => report["devices"]![index]!;

    private static string Findings(JsonNode report) => string.Join("; ", report["findings"]!.AsArray()
        .Select(finding => $"{finding!["rule"]} {string.Join(' ', finding["devices"]!.AsArray())}"));

    private string In(string name) => Path.Combine(_folder.FullName, name);

    private string Save(string name, params string[] lines)
    {
        File.WriteAllLines(In(name), lines);
        return In(name);
    }
}
