using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class LocalPanelTests
{
    private readonly DirectRig _rig = new(new Instrument { Plain = true });
    private readonly List<string> _notices = [];
    private LocalPanel _panel = null!;
    private DeviceVariable _variable = null!;
    private float _celsius = 20;

    public LocalPanelTests() => PowerUp();

    [TestMethod]
    public void ThePanelShowsWhatMastersConfigured()
    {
        Assert.AreEqual(("TT-1", "", "", "Süd"), (_panel.Tag, _panel.Descriptor, _panel.Message, _panel.LongTag));
        _rig.Write(18, "201494 820820 201494*4 01017E");
        _rig.Write(17, "201494 820820*7");
        _rig.Write(22, "41*32");
        _rig.Write(44, "21");
        _rig.Write(35, "21 212.0 32.0");
        _rig.Write(34, "2.5");
        PowerUp();
        Assert.AreEqual(
            ("HART", "HARTHARTHARTHART", "HART", new string('A', 32)),
            (_panel.Tag, _panel.Descriptor, _panel.Message, _panel.LongTag));
        Assert.AreEqual((Unit.Fahrenheit, 2.5f), (_panel.UnitsOf(_panel.Primary), _panel.DampingOf(_variable)));
        Assert.AreEqual((0f, 100f), (_panel.LowerRange, _panel.UpperRange));
        Assert.AreEqual(68f, _panel.InChosenUnits(_variable, _panel.Measure(_variable)));
    }

    [TestMethod]
    public void TheApplicationHearsOfTheStartEachChangeAndAReset()
    {
        _rig.Write(18, "201494 820820 201494*4 01017E");
        _rig.Refuse(34, "601.0", 3);
        _rig.Read(42, "");
        _rig.WaitSeconds(20);
        Assert.AreEqual("TT-1, HART, reset", string.Join(", ", _notices));
    }

    [TestMethod]
    public void TheButtonsRangeByThePresentReading()
    {
        _rig.Read(1, "20 20.0");
        _celsius = 90;
        Assert.AreEqual(CommandResult.Success, _panel.Span());
        _celsius = -40;
        Assert.AreEqual(CommandResult.Success, _panel.Zero());
        _celsius = 151;
        Assert.AreEqual((CommandResult)9, _panel.Span());
        PowerUp();
        _rig.Read(15, "?? ?? 20 100.0 -40.0 ??*7");
        Assert.AreEqual(2, _rig.ChangeCounter());
    }

    [TestMethod]
    public void ProtectionAndAnyLockStopTheButtons()
    {
        _rig.Write(71, "02");
        PowerUp();
        Assert.AreEqual(CommandResult.AccessRestricted, _panel.Zero());
        Assert.AreEqual(CommandResult.AccessRestricted, _panel.Send(71, 0));
        _rig.Write(71, "00");
        _rig.Device.WriteProtected = true;
        Assert.AreEqual(CommandResult.WriteProtected, _panel.Span());
        Assert.AreEqual(0, _rig.ChangeCounter());
    }

    [TestMethod]
    public void APanelWithoutItsInstrumentSaysSo()
    {
        Assert.ThrowsExactly<InvalidOperationException>(() => new LocalPanel().Tag);
        Assert.ThrowsExactly<ArgumentException>(() => _panel.UnitsOf(new(Quantity.Mass, Unit.Gram, 0, 1, null)));
    }

    private void PowerUp()
    {
        _panel = new LocalPanel();
        _panel.Changed += () => _notices.Add(_panel.Tag);
        _panel.Reset += () => _notices.Add("reset");
        _variable = new DeviceVariable(Quantity.Temperature, Unit.Celsius, -50, 150, () => _celsius);
        var identity = new DeviceIdentity(1, 2, 3) { Tag = "TT-1", LongTag = "Süd" };
        _rig.Start(new FieldDevice(identity, [_variable], _panel));
    }
}
