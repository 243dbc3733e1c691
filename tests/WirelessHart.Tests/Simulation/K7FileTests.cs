using System.IO.Compression;
using System.Text;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Sites;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public sealed class K7FileTests : IDisposable
{
    private const string Header = """{"node_count": 2, "start_date": "2018-01-11T16:00:00.0"}|""";
    private const string Columns = "datetime,src,dst,channel,mean_rssi,pdr,tx_count|";
    private const string Top = Header + Columns;
    private const string Noon = "2018-01-12 12:00:00";
    private const string Rows = "2018-01-11T16:00:00.0,0,1,11,-70.5,1.0,100|2018-01-11T16:01:00.0,0,1,11,-80,0.5,100|";

    private static readonly Sample[] Samples = [new(0, 0, 1, 1, -70.5f, 1), new(60 * Time.Second, 0, 1, 1, -80, 0.5f)];

    private readonly string _file = Path.GetTempFileName();

    public void Dispose() => File.Delete(_file);

    [TestMethod]
    [DataRow(Top + Rows)]
    [DataRow("||" + Header + "|# a note|" + Columns + ",,,,,,|" + Rows + " |" + Columns)]
    [DataRow(Top + "2018-01-11 16:01:00,0.0,1.0,11.0,-80,0.5,|2018-01-11 16:00,0,1,11,-70.5,1")]
    [DataRow(Top + "2018-01-11T17:00:00+01:00,0,1,11,-70.5,100%,1|2018/01/11 16:01:00.000000000Z,0,1,11,-8e1,.5,1,,")]
    [DataRow(Top + "11.01.2018 16:00,0,1,11,-70.5,1,1|11 Jan 2018 16:01:00,0,1,11,-80,0.5,1")]
    [DataRow("{}|,PDR, Mean RSSI,channels,dst,src,datetime|7,1,-70.5,[11],1,0,2020-05-01|"
        + "8,0.5,\u221280,[11],1,0,2020-05-01_00.01.00")]
    [DataRow("\"{\"\"node_count\"\": 2\";\" \"\"a\"\": 1}\";;|datetime;src;dst;channel;mean_rssi;pdr;note|"
        + "2018-01-11 16:00:00;0;1;11;-70,5;1;\"a;b\"|\"2018-01-11 16:01:00\";0;1;11;-80;\"0,5\";6\" pipe")]
    [DataRow(Top + Rows + Noon + ",0,,11,-60,1,1|" + Noon + ",,,11,,0,1|" + Noon + ",1,1,11,-60,1,1")]
    public void HowATraceIsWrittenDoesNotMatter(string lines)
    {
        Site site = Load(lines);
        Assert.AreEqual("n0 n1", string.Join(' ', site.Nodes));
        CollectionAssert.AreEqual(Samples, site.Samples.ToArray());
    }

    [TestMethod]
    [DataRow("utf-8", "\r\n", 0)]
    [DataRow("utf-8", "\r", 1)]
    [DataRow("utf-16", "\r\n", 1)]
    [DataRow("utf-8", "\n", 2)]
    public void HowATraceIsSavedDoesNotMatter(string encodingName, string lineEnd, int packings)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes((Top + Rows).Replace("|", lineEnd))];
        CollectionAssert.AreEqual(
            Samples, Load(Enumerable.Range(0, packings).Aggregate(bytes, (inner, _) => Pack(inner))).Samples.ToArray());
    }

    [TestMethod]
    public void GzippedFilesMayBePutEndToEnd() =>
        CollectionAssert.AreEqual(Samples, Load([.. Pack(Bytes(Top)), .. Pack(Bytes(Rows))]).Samples.ToArray());

    [TestMethod]
    [DataRow(4, "2", "0", "n0 n1 n2 n3")]
    [DataRow(2, "2", "1", "n1 n2")]
    [DataRow(2, "100", "20", "n20 n100")]
    [DataRow(2, "05-43-32-ff-03-d9-a5-68", "7", "n7 05-43-32-ff-03-d9-a5-68")]
    public void NodesNeedNotBeNumberedFromZero(int count, string from, string to, string names)
    {
        Site site = Load($"{{\"node_count\": {count}}}|{Columns}{Noon},{from},{to},11,-60,1,1");
        Assert.AreEqual(names, string.Join(' ', site.Nodes));
        Sample only = site.Samples.Single();
        Assert.AreEqual((NodeName.Of(from), NodeName.Of(to)), (site.Nodes[only.From], site.Nodes[only.To]));
    }

    [TestMethod]
    public void AMissingLevelIsTheDirectionsMeanOrElseFollowsDelivery() => CollectionAssert.AreEqual(
        new[] { -60f, -70f, -65f, -87f },
        Load($"{Top}{Noon},0,1,11,-60,1,|{Noon},0,1,12,-70,1,|{Noon},0,1,13,,1,|{Noon},1,0,11,NaN,0.5,")
            .Samples.Take(4).Select(sample => sample.Level).ToArray());

    [TestMethod]
    [DataRow("", 1, "ends without its JSON header")]
    [DataRow(Columns + Rows, 1, "starts with a JSON object")]
    [DataRow("{\"node_count\": 2|" + Columns, 1, "starts with a JSON object")]
    [DataRow("{\"start_date\": \"\\uD800\"}|" + Columns, 1, "starts with a JSON object")]
    [DataRow("{\"node_count\": 2000000000}|", 1, "limit of 2001")]
    [DataRow("{\"start_date\": \"soon\"}|", 1, "start_date needs a time")]
    [DataRow(Header, 2, "ends without the names of its columns")]
    [DataRow(Header + "datetime,src,dst,channel,mean_rssi|", 2, "no column 'pdr'")]
    [DataRow(Header + "src," + Columns, 2, "two columns 'src'")]
    [DataRow(Top, 3, "ends without any row")]
    [DataRow(Top + "|" + Noon + ",0,1,11", 4, "4 values for 7 columns")]
    [DataRow(Top + Noon + ",0,1,11,-70,5,0,5,100", 3, "9 values for 7 columns")]
    [DataRow(Top + "01/11/2018 16:00,0,1,11,-70,1,1", 3, "the year first")]
    [DataRow(Top + Noon + ",0,1,27,-70,1,1", 3, "from 11 to 26, or nothing, not '27'")]
    [DataRow(Top + Noon + ",0,1,11.5,-70,1,1", 3, "from 11 to 26")]
    [DataRow(Top + Noon + ",0,1,11,loud,1,1", 3, "mean_rssi needs a level")]
    [DataRow(Top + Noon + ",0,1,11,70,1,1", 3, "mean_rssi needs a level")]
    [DataRow(Top + Rows + Noon + ",0,1,11,-70,95,1", 5, "from 0 to 1, not '95'")]
    [DataRow(Top + Noon + ",0,1,11,-70,NaN,1", 3, "from 0 to 1")]
    [DataRow(Top + Noon + ",泵,1,11,-70,1,1", 3, "Latin-1")]
    [DataRow(Top + Noon + ",\"0,1,11,-70,1,1", 3, "quote is not closed")]
    [DataRow(Top + "\0\0\0", 3, "not text")]
    public void AMistakeIsReportedWithItsLineAndCause(string lines, int line, string cause)
    {
        string message = Refusal(Bytes(lines));
        Assert.StartsWith($"{_file}, line {line}: ", message);
        Assert.Contains(cause, message);
    }

    [TestMethod]
    public void AGzippedFileIsRefusedWhereverItIsCut()
    {
        byte[] packed = Pack(Bytes(Top + Rows));
        for (int length = 2; length < packed.Length; length++)
        {
            Assert.MatchesRegex(@"line \d: the gzip data are cut short", Refusal(packed[..length]));
        }

        packed[^6] ^= 1;
        Assert.Contains("the gzip data prove damaged", Refusal(packed));
    }

    [TestMethod]
    public void InputPastALimitIsRefused()
    {
        var limits = new SiteLimits(Bytes: 2048, LineLength: 100, Nodes: 3, NameLength: 32);
        byte[] blank = Bytes(new string('|', 2049));
        Assert.Contains("limit of 2 KB", Refusal(blank, limits));
        Assert.Contains("limit of 2 KB", Refusal(Pack(blank), limits));
        Assert.Contains("line 3: it is longer than the limit", Refusal(Bytes(Top + new string('7', 101)), limits));
        Assert.Contains(
            "line 5: node '3' is one more than the limit", Refusal(Bytes($"{Top}{Rows}{Noon},2,3,,,1,"), limits));
    }

    [TestMethod]
    public void AnyDamageGivesASiteOrALine()
    {
        var random = new SeededRandom(1);
        byte[] noise = Bytes("\"\\,;[]{}%-.0 9e|\0é");
        int refused = 0;
        for (int round = 0; round < 1000; round++)
        {
            byte[] bytes = Bytes(Top + Rows);
            bytes[random.Below(bytes.Length)] = noise[random.Below(noise.Length)];
            bytes[random.Below(bytes.Length)] = noise[random.Below(noise.Length)];
            try
            {
                Assert.IsNotEmpty(Load(bytes).Samples);
            }
            catch (InvalidDataException problem)
            {
                Assert.StartsWith($"{_file}, line ", problem.Message);
                refused++;
            }
        }

        Assert.IsInRange(500, 999, refused);
    }

    private static byte[] Bytes(string lines) => Encoding.UTF8.GetBytes(lines.Replace('|', '\n'));

    private static byte[] Pack(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Optimal))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }

    private Site Load(string lines) => Load(Bytes(lines));

    private Site Load(byte[] bytes, SiteLimits? limits = null)
    {
        File.WriteAllBytes(_file, bytes);
        return K7File.Load(_file, limits ?? Limits.Site);
    }

    private string Refusal(byte[] bytes, SiteLimits? limits = null) =>
        Assert.Throws<InvalidDataException>(() => Load(bytes, limits)).Message;
}
