using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class DeviceCommandTests
{
    private const int Peer = 0x0007;

    private readonly DirectRig _rig = new(new Instrument { Plain = true });
    private readonly List<string> _faults = [];
    private RealSetting _alarm = null!;
    private WholeSetting _count = null!;
    private TextSetting _product = null!;
    private CommandCall? _waiting;
    private float _highestAlarm = 12;
    private CommandKind _kindOfLive = CommandKind.ReadsLiveData;
    private CommandHandler _handlerOfLive = call => call.WriteWhole(0x1234, 2).Done();

    public DeviceCommandTests() => PowerUp();

    [TestMethod]
    public void SettingsAreWrittenCountedAndStored()
    {
        _rig.Read(128, "10.0 0003 4F696C00");
        _rig.Write(129, "7.5 0100 41636964");
        _rig.AssertStatus(0x40, 0x40);
        PowerUp();
        _rig.Read(128, "7.5 0100 41636964");
        Assert.AreEqual((7.5f, 256, "Acid", 1), (_alarm.Value, _count.Value, _product.Value, _rig.ChangeCounter()));
    }

    [TestMethod]
    [DataRow("7.5 0100 416369", 5)]
    [DataRow("12.5 0100 41636964", 3)]
    [DataRow("NaN 0100 41636964", 3)]
    [DataRow("7.5 0000 41636964", 4)]
    [DataRow("7.5 03E9 41636964", 3)]
    public void ARefusedWriteChangesNothing(string request, int code)
    {
        _rig.Refuse(129, request, code);
        AssertAsFromTheFactory();
    }

    [TestMethod]
    public void AWriteThatCannotBeStoredIsUndone()
    {
        _rig.WritesLeft = 0;
        _rig.Refuse(129, "7.5 0100 41636964", 6);
        Assert.AreEqual(CommandResult.DeviceSpecificError, _alarm.Set(3));
        AssertAsFromTheFactory();
    }

    [TestMethod]
    public void ProtectionAndLocksRefuseWritesActionsAndLocalChanges()
    {
        _rig.Device.WriteProtected = true;
        _rig.Refuse(129, "7.5 0100 41636964", 7);
        _rig.Refuse(131, "", 7);
        Assert.AreEqual(CommandResult.WriteProtected, _alarm.Set(3));
        _rig.Device.WriteProtected = false;
        _rig.Write(71, "01");
        Assert.AreEqual(CommandResult.AccessRestricted, _alarm.Set(3));
        _rig.Source = Peer;
        _rig.Refuse(129, "7.5 0100 41636964", 16);
        _rig.Refuse(131, "", 16);
        AssertAsFromTheFactory();
    }

    [TestMethod]
    public void TheApplicationChangesASettingAsAMasterWould()
    {
        Assert.AreEqual(CommandResult.Success, _product.Set("Gas"));
        Assert.AreEqual(CommandResult.TooLarge, _product.Set("Diesel"));
        Assert.AreEqual(CommandResult.TooLarge, _count.Set(0x10001));
        PowerUp();
        Assert.AreEqual(("Gas", 3, 1), (_product.Value, _count.Value, _rig.ChangeCounter()));
    }

    [TestMethod]
    public void ALateWriteTakesEffectOnceWhenItIsFinished()
    {
        ExpectOnce(130, "4.0", "21");
        ExpectOnce(130, "4.0", "22");
        ExpectOnce(130, "5.0", "24");
        ExpectOnce(131, "", "20");
        _rig.Source = Peer;
        ExpectOnce(130, "4.0", "24");
        _rig.Source = Nickname.Gateway;
        AssertAsFromTheFactory();

        _waiting!.Resume();
        _rig.Wait(0);
        Assert.AreEqual((4f, 1), (_alarm.Value, _rig.ChangeCounter()));
        ExpectOnce(130, "4.0", "00 4.0");
        PowerUp();
        Assert.AreEqual((4f, 1), (_alarm.Value, _rig.ChangeCounter()));
    }

    [TestMethod]
    public void AnAnswerAfterADelayMayComeInStages()
    {
        ExpectOnce(131, "", "21");
        _rig.WaitSeconds(3);
        ExpectOnce(131, "", "22");
        _rig.WaitSeconds(1);
        ExpectOnce(131, "", "00 2A");
        Assert.AreEqual(0, _rig.ChangeCounter());
    }

    [TestMethod]
    [DataRow("time", "23")]
    [DataRow("protection", "07")]
    [DataRow("flush", "21")]
    [DataRow("reset", "21")]
    public void ALateWriteThatIsOvertakenChangesNothing(string cause, string answer)
    {
        ExpectOnce(130, "4.0", "21");
        _rig.Device.WriteProtected = cause == "protection";
        _rig.Read(cause == "flush" ? 106 : cause == "reset" ? 42 : 41, "");
        _rig.WaitSeconds(cause == "time" ? 31 : 16);
        _waiting!.Resume();
        _rig.Wait(0);
        _rig.Device.WriteProtected = false;
        ExpectOnce(130, "4.0", answer);
        AssertAsFromTheFactory();
    }

    [TestMethod]
    public void AnAnswerThatNobodyFetchesIsForgotten()
    {
        ExpectOnce(131, "", "21");
        _rig.WaitSeconds(605);
        ExpectOnce(131, "", "21");
    }

    [TestMethod]
    [DataRow(0, "read more")]
    [DataRow(1, "wrote more")]
    [DataRow(2, "wrote less")]
    [DataRow(3, "kind Writes")]
    [DataRow(4, "LongestDelay")]
    [DataRow(5, "code 34")]
    public void AFaultyHandlerGetsCode6AndIsReported(int fault, string message)
    {
        _handlerOfLive = call => fault switch
        {
            0 => call.WriteWhole(call.ReadWhole(), 2).Done(),
            1 => call.WriteReal(1).Done(),
            2 => CommandResult.Success,
            3 => _alarm.Set(1),
            4 => call.Later(_ => CommandResult.Success),
            _ => (CommandResult)34,
        };
        _rig.Refuse(64768, "01", 6);
        Assert.Contains(message, _faults.Single());
        AssertAsFromTheFactory();
    }

    [TestMethod]
    public void AReadIsPublishedAndOtherCommandsAreNot()
    {
        _rig.Refuse(108, "0081 00", 2);
        _rig.Refuse(108, "0083 00", 2);
        _rig.Write(108, "FD00 00");
        _rig.Write(109, "02 00");
        _rig.Read(105, "02 1F ??*10 FD00 ??*15");
        PowerUp();
        Assert.AreEqual(2, _rig.CountPackets(120));
        Layout.AssertMatch("00 ??*2 FD00 03 00 1234", _rig.Packet(1), "the burst");

        // In newer firmware the number stands for an action, which a burst must not run.
        _kindOfLive = CommandKind.Acts;
        PowerUp();
        _rig.Read(105, "02 09 ??*10 0009 ??*15");
    }

    [TestMethod]
    public void AValueThatNewerFirmwareForbidsIsTheOnlyOneLost()
    {
        _rig.Write(129, "11.5 0100 41636964");
        _highestAlarm = 11;
        PowerUp();
        _rig.Read(128, "10.0 0100 41636964");
        _rig.AssertStatus(0x80, 0);
    }

    [TestMethod]
    public void WhatAnInstrumentStoredBeforeItHadCommandsIsKept()
    {
        _rig.PowerUp();
        _rig.Write(19, "010203");
        PowerUp();
        _rig.Read(16, "010203");
    }

    [TestMethod]
    public void BadDeclarationsAreRefused()
    {
        static DeviceCommand Command(int number) => new(number, "", CommandKind.Acts, call => call.Done());
        Action[] mistakes =
        [
            () => Command(127), () => Command(254), () => Command(64767), () => Command(65022),
            () => new DeviceCommands().Add(Command(128)).Add(Command(128)),
            () => Command(128).Answers(CommandResult.Delayed, ""),
            () => new DeviceCommands().Keep(new TextSetting(1, "", "", 1), new TextSetting(1, "", "", 1)),
            () => new DeviceCommands().Settings(
                128, 129, "", new TextSetting(1, "", "", 80), new TextSetting(2, "", "", 1)),
            () => _ = new RealSetting(256, "", 0, 0, 1), () => _ = new RealSetting(1, "", 2, 0, 1),
            () => _ = new WholeSetting(1, "", 0, 0, 256), () => _ = new TextSetting(1, "", "€", 4),
        ];
        for (int index = 0; index < mistakes.Length; index++)
        {
            Assert.ThrowsExactly<ArgumentException>(mistakes[index], $"Mistake {index}");
        }
    }

    private void AssertAsFromTheFactory()
    {
        _rig.Read(128, "10.0 0003 4F696C00");
        Assert.AreEqual(0, _rig.ChangeCounter());
    }

    private void ExpectOnce(int command, string request, string response)
    {
        _rig.Deliver(Tpdu.Acknowledged, Layout.Request(command, Layout.Parse(request)));
        Layout.AssertMatch(response, _rig.Reply[5..], $"{command}: {request}");
        _rig.Wait(Time.Millisecond);
    }

    private void PowerUp()
    {
        _alarm = new RealSetting(1, "Alarm", factory: 10, least: 0, _highestAlarm);
        _count = new WholeSetting(2, "Count", factory: 3, least: 1, most: 1000, size: 2);
        _product = new TextSetting(3, "Product", "Oil", 4);
        DeviceCommands commands = new DeviceCommands()
            .Settings(128, 129, "settings", _alarm, _count, _product)
            .Add(new DeviceCommand(130, "Write late", CommandKind.Writes, call => (_waiting = call).Later(WriteAlarm))
            {
                Request = [DataField.Real("Alarm")],
                Response = [DataField.Real("Alarm")],
                LongestDelay = 30 * Time.Second,
            })
            .Add(new DeviceCommand(131, "Act late", CommandKind.Acts, call => call.After(2 * Time.Second, GoOn))
            {
                Response = [DataField.Whole("Result")],
                LongestDelay = 30 * Time.Second,
            })
            .Add(new DeviceCommand(64768, "Read live", _kindOfLive, call => _handlerOfLive(call))
            {
                Response = [DataField.Whole("Value", 2)],
            });
        commands.Faulted += (_, fault) => _faults.Add(fault.Message);
        _rig.Start(new FieldDevice(
            new DeviceIdentity(1, 2, 3), [new(Quantity.Temperature, Unit.Celsius, -50, 150, () => 20)], commands));

        static CommandResult GoOn(CommandCall call) => call.After(2 * Time.Second, _ => call.WriteWhole(42).Done());
    }

    private CommandResult WriteAlarm(CommandCall call)
    {
        CommandResult result = _alarm.Set(call.ReadReal());
        call.WriteReal(_alarm.Value);
        return result;
    }
}
