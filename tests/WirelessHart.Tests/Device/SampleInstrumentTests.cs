using WirelessHart.Device;
using WirelessHart.Esp32;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Simulation;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class SampleInstrumentTests
{
    private SampleInstrument _sample = null!;
    private float _input = 10;
    private bool _measuring;

    [TestMethod]
    public void ItPassesTheSelfTest()
    {
        SelfTestReport report = InstrumentSelfTest.Run(() => Create(() => _measuring = true), () =>
        {
            if (_measuring)
            {
                _measuring = false;
                _sample.OnMeasured(_input);
            }
        });
        Assert.IsTrue(report.Passed, report.ToString());
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void ItLearnsItsEmptyPointAndRangesByItsButtons(bool standalone)
    {
        var mesh = new SimulatedMesh();
        MeshMote mote = mesh.AddInstrument(() => Create(() => _sample.OnMeasured(_input)), standalone);
        Expect("00 10.0", mote.Send(132));
        _input = 55;
        Expect("09", mote.Send(132));
        Expect("00 2D 5.0", mote.Send(1));
        Assert.AreEqual(CommandResult.Success, _sample.Panel.Span());
        Expect("00 30", mote.Send(44, (byte)Unit.Centimetre));
        Assert.AreEqual("LT-1 Water: -300 to 500 in units 48", _sample.Display);

        _input = 100;
        mesh.Run(TimeSpan.FromSeconds(5));
        Expect("00 ?? 00 45 30 1000.0 40 ??*4", mote.Send(9, 0));
        Expect("00 01 ??*13", mote.Send(48));
    }

    /// <summary>Set WHART_UPDATE_DOCS=1 to have the page written anew.</summary>
    [TestMethod]
    public void ItsSpecificationPageIsCurrent()
    {
        string path = Path.Combine(Repository.Root, "boards", "esp32-sensor", "specification.md");
        string page = DeviceSpecification.Write(() => Create(() => { }));
        if (Environment.GetEnvironmentVariable("WHART_UPDATE_DOCS") != null)
        {
            File.WriteAllText(path, page);
        }

        Assert.AreEqual(File.ReadAllText(path), page);
    }

    private static void Expect(string expected, CommandResponse response) =>
        Layout.AssertMatch(expected, [(byte)response.ResponseCode, .. response.Data], expected);

    private FieldDevice Create(DeviceAction start) => (_sample = new SampleInstrument(1, start)).Device;
}
