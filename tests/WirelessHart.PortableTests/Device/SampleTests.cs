using WirelessHart.Device;
using WirelessHart.Esp32;
using WirelessHart.PortableTests.Device.Rigs;

namespace WirelessHart.PortableTests.Device;

/// <summary>The maker's API, its self-test and its specification, on both runtimes.</summary>
[TestClass]
public class SampleTests
{
    [TestMethod]
    public void TheSampleAnswersLateAndShowsItsLabels()
    {
        var sample = new SampleInstrument(1, () => { });
        var rig = new DirectRig(new Instrument { Plain = true }) { Generous = false };
        rig.Start(sample.Device);
        rig.Refuse(132, "", 33);
        sample.OnMeasured(10);
        rig.Wait(0);
        rig.Read(132, "10.0");
        rig.Write(129, "8.0 7.0 D66C 00*14");
        Assert.AreEqual("LT-1 Öl", sample.Display.Substring(0, 7));
        Assert.AreEqual((int)CommandResult.Success, (int)sample.Panel.Span());
        Assert.AreEqual(3, rig.ChangeCounter());
    }

    [TestMethod]
    public void TheSelfTestFindsOnlyTheAnswerThatNeverComes()
    {
        SelfTestReport report = InstrumentSelfTest.Run(() => new SampleInstrument(1, () => { }).Device);
        Assert.AreEqual(1, report.Failures.Length, report.ToString());
        Assert.AreEqual(132, report.Failures[0].Command);
    }

    [TestMethod]
    public void TheSpecificationHasItsNumbersAndNames()
    {
        string page = DeviceSpecification.Write(() => new SampleInstrument(1, () => { }).Device);
        Assert.IsTrue(page.Contains("| 0 | Level | PV | Length (69) | m (45) | -3 to 12 | 0.15 |"));
        Assert.IsTrue(page.Contains("| Manufacturer | 0x60FF |"));
        Assert.IsTrue(page.Contains("| 9 | Error | The input is too high for an empty tank |"));
    }
}
