using CsCheck;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Design;

[TestClass]
public sealed class DesignRuleTests
{
    // A capital is an access point. A path is its two ends and its stability in tenths.
    [TestMethod]
    [DataRow("Ga9 ab9 bc9", "pinch-point", "a b")]
    [DataRow("Ga9 Gb9 ac9 bc9", "pinch-point", "")]
    [DataRow("Ga9 Gb9 ac9 bc1", "pinch-point", "a")]
    [DataRow("Ga9 Hb9 ab9", "pinch-point", "")]
    [DataRow("Ga9 Gb9 ac9 bc9 cd9 ce9 de9", "pinch-point", "c")]
    [DataRow("Ga4 ab9", "weak-sole-path", "a")]
    [DataRow("Ga4 Gb1 ab9", "weak-sole-path", "a")]
    [DataRow("Ga9 ab2", "weak-sole-path", "b")]
    [DataRow("Ga7 ab9", "weak-sole-path", "")]
    [DataRow("Ga4 Ha4", "weak-sole-path", "")]
    [DataRow("Ga4 Gb4 ab9", "weak-sole-path", "")]
    [DataRow("Ga9 Gb9 Gc9 ab9 ac9 bc4", "few-neighbours", "b c")]
    [DataRow("Ga9 Gb9 Gc9 Gd9 Ge4 ae9", "gateway-neighbours", "G")]
    [DataRow("Ga9 Gb9 Gc9 Gd9 Ge5 ef9", "gateway-neighbours", "")]
    [DataRow("Ga9 Ha9 ab9", "gateway-neighbours", "G H")]
    public void TheRulesNameTheDevices(string mesh, string rule, string expected)
    {
        string[] paths = mesh.Split(' ');
        List<char> names = [.. mesh.Where(char.IsLetter).Distinct()];
        var rules = new DesignRules(
            [.. names.Select(name => new DeviceFacts($"{name}", char.IsUpper(name), null))],
            paths.Select(
                path => new PathFacts(names.IndexOf(path[0]), names.IndexOf(path[1]), (path[2] - '0') / 10.0)));
        Assert.AreEqual(expected, string.Join(
            ' ', rules.Findings.Where(finding => finding.Rule == rule).SelectMany(finding => finding.Devices)));
    }

    [TestMethod]
    public void ADeviceThatIsOutIsNoSpareAndBreaksNoOtherRule()
    {
        var rules = new DesignRules(
            [
                new("G", true, null), new("a", false, null) { BatteryYears = 0.9 },
                new("b", false, "It is off.") { BatteryYears = 0.1 },
                new("c", false, null) { Rate = new(1, 4, IsSlowed: true), BatteryYears = 1.1 },
            ],
            [new(0, 1, 0.9), new(0, 2, 0.9), new(1, 3, 0.9), new(2, 3, 0.9)]);
        Assert.AreEqual(
            "not-joined b; slowed c; pinch-point a; short-battery a; few-neighbours a c; gateway-neighbours G",
            string.Join("; ", rules.Findings.Select(finding => $"{finding.Rule} {string.Join(' ', finding.Devices)}")));
    }

    [TestMethod]
    public void ACutIsExactlyWhatTakingItsRelayAwayLoses()
    {
        const int Nodes = 9;
        Gen.Select(Gen.Int[0, Nodes - 1], Gen.Int[0, Nodes - 1]).Array[0, 14].Holds(paths =>
        {
            Cuts Without(int relay) => new([.. Enumerable.Range(0, Nodes).Select(node => paths
                .Where(path => path.Item1 != relay && path.Item2 != relay)
                .SelectMany(path => new[] { path, (path.Item2, path.Item1) })
                .Where(path => path.Item1 == node).Select(path => path.Item2).ToList())]);

            Cuts whole = Without(-1);
            foreach (int relay in Enumerable.Range(1, Nodes - 1))
            {
                Cuts rest = Without(relay);
                CollectionAssert.AreEquivalent(
                    Enumerable.Range(0, Nodes).Except([relay]).Where(node => whole.Reaches(node) && !rest.Reaches(node))
                        .ToArray(),
                    whole.All.Where(cut => cut.Through == relay).SelectMany(cut => cut.Behind).ToArray());
            }
        });
    }
}
