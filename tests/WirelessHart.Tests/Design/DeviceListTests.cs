using System.Text;
using CsCheck;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Text;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Design;

[TestClass]
public sealed class DeviceListTests : IDisposable
{
    private const string Header = "Tag,Kind,X,Y,Z,Update rate|";
    private const string Start = Header + "GW,gateway,0,0,,|";
    private const string Clean = Start + "Förder 1,mote,1524,-7.62,3.048,120";

    private static readonly DevicePlan[] Plant =
    [
        new("GW", true, new Position(0, 0)),
        new("Förder 1", false, new Position(1524, -7.62, 3.048), 120 * Time.Second),
    ];

    private readonly string _file = Path.GetTempFileName();

    public void Dispose() => File.Delete(_file);

    [TestMethod]
    [DataRow(Clean)]
    [DataRow("Tag;Kind;X;Y;Z;Update rate|GW;gateway;0;0;;|Förder 1;mote;1.524;-7,62;3,048;120")]
    [DataRow("sep=;|Tag;Kind;X;Y;Z;Update rate|GW;gateway;0;0|Förder 1;mote;1\u202F524,0;\u22127,62;3,048;120")]
    [DataRow("Tag\tKind\tX\tY\tZ\tUpdate rate|GW\tgateway\t0\t0\t\t|Förder 1\tmote\t1,524\t-7.62\t3.048\t1.2E2")]
    [DataRow("Unit 4; tag list, rev. B||Tag,rev|" + Clean + "|,,,,,|  |# the end|Total,,1524,,,")]
    [DataRow("UPDATE_RATE, Note, z, y, x, KIND, tag"
        + "|120, \"a, b|c\", 3.048, -7.62, 1524, Mote, Fo\u0308rder 1|,,,0,0,GW,GW")]
    [DataRow("Tag,Kind,X (ft),Y [ft],Z in ft,Update rate (min)|GW,Access point,0,0,,n/a|Förder 1,,5000,-25,10,2")]
    [DataRow(Header + ",,(ft),(ft),(mm),(ms)|GW,gateway,0,0,,|Förder 1,mote,5000,-25,3048,120000")]
    [DataRow(Start + "Förder 1,mote,1.524 km,-25 ft,10',2 min")]
    [DataRow(Start + Header + "Förder 1,mote,\"1,524.0\",-7.62,3.048,00:02:00")]
    [DataRow("Name,Tag,Type,Kind,Easting,Northing,Height,Rate"
        + "|,GW,,gateway,0,0,,|a,Förder 1,b,mote,1524,-7.62,3.048,120")]
    public void HowAListWasTypedDoesNotMatter(string rows) => AssertIsThePlant(Load(rows));

    [TestMethod]
    [DataRow(65001, true)]
    [DataRow(1200, true)]
    [DataRow(1200, false)]
    [DataRow(1201, true)]
    [DataRow(1252, false)]
    public void HowAListWasSavedDoesNotMatter(int codePage, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string text = ("Plant – 5 €|" + Clean).Replace("|", "\r\n");
        File.WriteAllBytes(_file, [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        Assert.IsTrue(DeviceList.IsList(_file));
        AssertIsThePlant(DeviceList.LoadScenario(_file));
    }

    [TestMethod]
    public void AScenarioIsNotTakenForAList() => Assert.IsFalse(DeviceList.IsList(Save("# Tag, X, Y|motes = 3")));

    [TestMethod]
    [DataRow("Tag;Kind;X;Y|GW;gateway;0;0||a;mote;1.250;5", 4, "decimals or thousands. Write 1.2500 or 1250")]
    [DataRow(Start + "a,mote,\"1,250\",5,,", 3, "decimals or thousands")]
    [DataRow(Start + "a,mote,12,5,7,5,1,8", 3, "8 cells for 6 columns")]
    [DataRow(Start + "a,mote,12,5,7,,", 3, "7 cells for 6 columns")]
    [DataRow(Start + "a,mote,\"1,2,3\",5,,", 3, "X needs a length")]
    [DataRow(Start + "a,mote,1 2,5,,", 3, "X needs a length")]
    [DataRow(Start + "a,mote,NaN,5,,", 3, "X needs a length")]
    [DataRow(Start + "a,mote,1,5,,2 Hz", 3, "Update rate needs a time")]
    [DataRow(Start + "a,mote,1,5,,1:30", 3, "Update rate needs a time")]
    [DataRow(Start + "a,mote,1,5,,0", 3, "from 0.25 to 3600 s")]
    [DataRow(Start + "a,mote,1,,,", 3, "Y is empty")]
    [DataRow(Start + "a,mote,,,,", 3, "'a' has no position")]
    [DataRow(Start + "a,pump,1,5,,", 3, "gateway, mote or repeater, not 'pump'")]
    [DataRow(Start + "gw,mote,1,5,,", 3, "in row 2 too")]
    [DataRow(Start + "泵,mote,1,5,,", 3, "Latin-1")]
    [DataRow("Tag,Kind,X,Y,Note|GW,gateway,0,0,\"open|a,mote,1,5,", 2, "quote is not closed")]
    [DataRow("Tag,Kind,X (ft),Y|GW,gateway,0,0|a,mote,1,5", 3, "Y has no unit, though X is in ft")]
    [DataRow("Tag,Kind,X,Y,Z (storeys)|GW,gateway,0,0,1", 1, "unknown unit")]
    [DataRow("Tag,Kind,X,Y,x|GW,gateway,0,0,1", 1, "two columns give 'X'")]
    [DataRow("Title|Tag,Kind,X|GW,gateway,0", 2, "no column 'Y'")]
    [DataRow(Header + "a,mote,1,5,,", 1, "no device is a gateway")]
    [DataRow(Header + "GW,gateway,4.3012,51.8871,6,|a,mote,4.3019,51.8874,1,", 1, "degrees")]
    public void AMistakeIsReportedWithItsRowAndCause(string rows, int row, string cause)
    {
        string message = Assert.Throws<InvalidDataException>(() => Load(rows)).Message;
        Assert.StartsWith($"{_file}, row {row}: ", message);
        Assert.Contains(cause, message);
    }

    [TestMethod]
    public void AListBeyondTheLimitIsRefused()
    {
        string rows = Start + string.Join('|', Enumerable.Range(1, 2500).Select(row => $"m{row},mote,{row},0,,"));
        Assert.Contains(
            "row 2003: the limit is 2000 motes", Assert.Throws<InvalidDataException>(() => Load(rows)).Message);
    }

    [TestMethod]
    public void ADamagedListIsReadOrRefusedButNeverCrashes()
    {
        string[] pieces =
            ["", ",", ";", "\t", "|", "\"", "(", "]", ".", "-", "e999", "ft", "%", " ", "'", "X", "1,000"];
        int refused = 0;
        var anyEdit = Gen.Select(Gen.Int[0, Clean.Length - 8], Gen.Int[0, 2], Gen.Int[0, pieces.Length - 1]);
        anyEdit.Array[1, 3].Holds(edits =>
        {
            try
            {
                Load(edits.Aggregate(
                    Clean,
                    (text, edit) => text.Remove(edit.Item1, edit.Item2).Insert(edit.Item1, pieces[edit.Item3])));
            }
            catch (InvalidDataException problem)
            {
                Assert.MatchesRegex(@", row \d+: ", problem.Message);
                refused++;
            }
        });
        Assert.IsInRange(100, 490, refused);
    }

    [TestMethod]
    public void AListAndAScenarioSayTheSameAndAListIsReadAsItWasWritten()
    {
        Scenario scenario = ScenarioFile.Parse(
            """
            access-point = [{ name = "GW", position = [594210.5, 5748331, 6], antenna-gain = 8 }]
            repeater = [{ name = "=R", position = [594230, 5748331], power = "mains" }]
            mote = [{ name = "0012", position = [594250.125, 5748340], period = 4 }]
            """,
            "plant.toml");
        CollectionAssert.AreEqual(scenario.Devices.ToArray(), Load(
            "Tag,Kind,X,Y,Z,Update rate,Antenna gain (dBi),Power|=R,repeater,594230,5748331,,,,Mains"
            + "|0012,mote,594250.125,5748340,,4,,battery|GW,gateway,594210.5,5748331,6,,8,").Devices.ToArray());
        File.WriteAllBytes(_file, DeviceList.Write(scenario));
        CollectionAssert.AreEqual(scenario.Devices.ToArray(), DeviceList.LoadScenario(_file).Devices.ToArray());
    }

    [TestMethod]
    [DataRow("=1+1", "'=1+1")]
    [DataRow("@SUM(A1)", "'@SUM(A1)")]
    [DataRow("-2+3", "'-2+3")]
    [DataRow("a;=1", "\"a;=1\"")]
    [DataRow("0012", "'0012")]
    [DataRow("1E5", "'1E5")]
    [DataRow("10-12", "'10-12")]
    [DataRow("DEC-1", "'DEC-1")]
    [DataRow("10-PT-12", "10-PT-12")]
    [DataRow("Öl", "\uFEFFÖl")]
    public void ATagStaysTextInASpreadsheet(string tag, string cell) => Assert.AreEqual(
        $"{cell},-3\r\n",
        Encoding.UTF8.GetString(Spreadsheet.Write([tag], [("a", text => text), ("b", _ => -3.0)]))
            .Replace("a,b\r\n", ""));

    [TestMethod]
    [DataRow("From,To,RSSI,Quality|gw,Förder 1,-70,0.81|Förder 1,GW,-75,0.25")]
    [DataRow("Survey|From;To;RSSI (dBm);PDR|GW;Förder 1;-70 dBm;81|Förder 1;GW;-75,0;25 %")]
    [DataRow("From,To,Signal,Path stability (%)|GW,Förder 1,-70,65.61|Förder 1,GW,-75,6.25")]
    public void ASurveyGivesEachDirection(string rows)
    {
        LinkPlan link = PathList.Load(Save(rows), Plant).Single();
        Assert.AreEqual(
            ("GW", -70, -75, 0.81, 0.25),
            (link.First, link.Level, link.LevelBack, Math.Round(link.Quality, 6), Math.Round(link.QualityBack, 6)));
    }

    [TestMethod]
    [DataRow("From,To,RSSI|GW,Förder 2,-70", "row 2: To is 'Förder 2', which is no device's tag")]
    [DataRow("From,To,RSSI|GW,Förder 1,-70|GW,Förder 1,-71", "row 3: row 2 already gives")]
    [DataRow("From,To,RSSI|GW,Förder 1,70", "row 2: RSSI must be from -104 to 0 dBm")]
    [DataRow("From,To,Quality|GW,Förder 1,1|Förder 1,GW,90", "row 3: Quality must be from 0 to 1")]
    [DataRow("From,To,Note|GW,Förder 1,good", "row 2: the path needs")]
    public void AMistakeInASurveyIsReportedWithItsRow(string rows, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => PathList.Load(Save(rows), Plant)).Message);

    private static void AssertIsThePlant(Scenario scenario)
    {
        Assert.HasCount(Plant.Length, scenario.Devices);
        foreach ((DevicePlan wanted, DevicePlan read) in Plant.Zip(scenario.Devices))
        {
            Assert.AreEqual(wanted with { Position = null }, read with { Position = null });
            Assert.AreEqual(0, wanted.Position!.Value.DistanceTo(read.Position!.Value), delta: 1e-9);
        }
    }

    private string Save(string rows)
    {
        File.WriteAllText(_file, rows.Replace('|', '\n'));
        return _file;
    }

    private Scenario Load(string rows) => DeviceList.LoadScenario(Save(rows));
}
