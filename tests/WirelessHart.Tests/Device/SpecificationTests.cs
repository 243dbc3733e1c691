using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class SpecificationTests
{
    [TestMethod]
    public void EveryCommandHasItsTitleAndEveryBitItsCategory()
    {
        string page = DeviceSpecification.Write(new Instrument().Build);
        foreach (CommandRule rule in CommandRule.All())
        {
            string counts = rule.ChangesConfiguration ? "Yes" : "";
            Assert.MatchesRegex($@"\n\| {rule.Number} \| \w[^|]+ \| SPEC-1[^|]+ \|[^|]+\| {counts} \|\n", page);
        }

        Assert.Contains("| Command 48, byte 0 | 1 | Not described | Maintenance required |", page);
        Assert.Contains("| 3 |  | QV | Pressure (65) | bar (7) | 0 to 10 | 0.1 | Written by a master", page);
        Assert.Contains("| 0 | °C (32); °F (33); °R (34); K (35) |", page);
    }

    [TestMethod]
    public void EveryUnitAndQuantityHasAName()
    {
        foreach (Unit units in Enum.GetValues<Unit>())
        {
            Assert.Contains($" ({(int)units}) | 0 to 1 |", Describe(Quantity.Unclassified, units, 1));
        }

        foreach (Quantity quantity in Enum.GetValues<Quantity>())
        {
            Assert.Contains($" ({(int)quantity}) | % (57) |", Describe(quantity, Unit.Percent, 1));
        }
    }

    [TestMethod]
    [DataRow(0.1f, "0.1")]
    [DataRow(1234.567f, "1234.567")]
    [DataRow(1e6f, "1000000")]
    [DataRow(0.00025f, "0.00025")]
    [DataRow(2.5e-9f, "2.5e-9")]
    [DataRow(3e38f, "3e38")]
    public void NumbersReadAsTheyWereWritten(float limit, string text) =>
        Assert.Contains($"| 0 to {text} |", Describe(Quantity.Mass, Unit.Gram, limit));

    [TestMethod]
    public void TheMakersTextStaysText()
    {
        const string Text = "a|b\n# *c* <i> [d](http://e) www.f `g` \\";
        const string Escaped = @"a\|b \# \*c\* \<i\> \[d\](http\://e) www\.f \`g\` \\";
        string page = DeviceSpecification.Write(() => new FieldDevice(
            new DeviceIdentity(1, 2, 3),
            [new(Quantity.Mass, Unit.Gram, 0, 1, () => 0)],
            new Descriptions(Text).Variables(Text).Status(StatusBit.DeviceSpecific, Text),
            new DeviceCommands().Settings(128, 129, Text, new TextSetting(0, Text, Text, 60))));
        Assert.AreEqual(12, page.Split(Escaped).Length - 1, page);
        Assert.DoesNotContain("<i>", page);
    }

    private static string Describe(Quantity quantity, Unit units, float limit) => DeviceSpecification.Write(
        () => new FieldDevice(new DeviceIdentity(1, 2, 3), [new(quantity, units, 0, limit, () => 0)]));
}
