using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class SelfTestTests
{
    private long _outlivesTheInstrument;

    [TestMethod]
    public void AnInstrumentWithEveryFeaturePasses()
    {
        SelfTestReport report = InstrumentSelfTest.Run(() => new Instrument { Temperature = 5 }.Build());
        Assert.IsTrue(report.Passed, report.ToString());
        Assert.HasCount(report.Commands, CommandRule.All());

        // Nobody presses the button for 73, and the PV is no flow for 522.
        CollectionAssert.AreEqual(new[] { 73, 522 }, report.Refused, report.ToString());
    }

    [TestMethod]
    public void ADeadSensorOrAnInputAsPvBreaksNoRule()
    {
        foreach (VariableReader? read in new VariableReader?[] { () => float.NaN, null })
        {
            SelfTestReport report = InstrumentSelfTest.Run(() => new FieldDevice(
                new DeviceIdentity(1, 2, 3), [new(Quantity.Mass, Unit.Gram, 0, 1, read)]));
            Assert.IsTrue(report.Passed, report.ToString());
        }
    }

    [TestMethod]
    [DataRow("sound", "")]
    [DataRow("short response", "Lengths SPEC-151 2.2")]
    [DataRow("long response", "Lengths SPEC-151 2.2")]
    [DataRow("reads too much", "Lengths SPEC-151 2.2")]
    [DataRow("unlisted code", "ListedCodes SPEC-151 2.2")]
    [DataRow("throws", "Execution SPEC-151 2.2")]
    [DataRow("never answers", "Execution SPEC-151 2.2")]
    [DataRow("refuses its example", "Execution SPEC-151 2.2")]
    [DataRow("not stored", "Restart SPEC-151 7.10")]
    [DataRow("stored elsewhere", "Restart SPEC-151 7.10")]
    [DataRow("writes and refuses", "ChangeCounter SPEC-151 Annex A")]
    [DataRow("is no write", "ChangeCounter SPEC-151 Annex A, Restart SPEC-151 7.10, Protection SPEC-307")]
    public void ABrokenCommandFailsUnderItsRule(string fault, string expected)
    {
        SelfTestReport report = InstrumentSelfTest.Run(() => Broken(fault));
        IEnumerable<string> found = report.Failures.Select(each => $"{each.Rule} {each.Section.Split(',')[0]}");
        Assert.AreEqual(expected, string.Join(", ", found), report.ToString());
        Assert.IsTrue(report.Failures.All(each => each.Command == 129), report.ToString());
        Assert.AreEqual(expected == "", report.Passed);
    }

    [TestMethod]
    public void AReadOfSettingsThatDriftsIsTheOnlyOneBlamed()
    {
        int reads = 0;
        SelfTestReport report = InstrumentSelfTest.Run(() => Declare(new DeviceCommands().Add(
            new DeviceCommand(128, "Read", CommandKind.ReadsSettings, call => call.WriteWhole(reads++).Done())
            {
                Response = [DataField.Whole("Count")],
            })));
        Assert.AreEqual((128, SelfTestRule.ChangeCounter), report.Failures.Select(f => (f.Command, f.Rule)).Single());
    }

    [TestMethod]
    public void ABrokenStandardCommandFailsUnderItsSection()
    {
        SelfTestReport report = InstrumentSelfTest.Run(() => Declare(new CarelessRecords()));
        Assert.AreEqual(
            "ChangeCounter SPEC-151 Annex A, Lengths SPEC-151 7.89, ListedCodes SPEC-151 7.89, "
            + "Truncation SPEC-151 7.89, Protection SPEC-307, response code 7",
            string.Join(", ", report.Failures.Select(each => $"{each.Rule} {each.Section}")),
            report.ToString());
    }

    private static FieldDevice Declare(DeviceFeature feature) =>
        new(new DeviceIdentity(1, 2, 3), [new(Quantity.Length, Unit.Metre, 0, 10, () => 1)], feature);

    private FieldDevice Broken(string fault)
    {
        var stored = new WholeSetting(1, "Mode", factory: 0, least: 0, most: 255);
        long inMemory = 0;
        CommandResult Write(CommandCall call)
        {
            long value = call.ReadWhole(fault == "reads too much" ? 2 : 1);
            switch (fault)
            {
                case "short response":
                    return CommandResult.Success;
                case "long response":
                    return call.WriteWhole(value, 2).Done();
                case "unlisted code" when value == 0xFF:
                    return CommandResult.TooLarge;
                case "throws" when value == 0:
                    throw new IOException("The bus is stuck.");
                case "never answers":
                    return call.Later(Write);
                case "refuses its example":
                    return CommandResult.InvalidSelection;
                case "writes and refuses" when value == 0xFF:
                    inMemory = value;
                    return CommandResult.InvalidSelection;
                case "not stored" or "is no write":
                    inMemory = value;
                    break;
                case "stored elsewhere":
                    _outlivesTheInstrument = value;
                    break;
                default:
                    stored.Set(value);
                    break;
            }

            return call.WriteWhole(value).Done();
        }

        CommandResult Read(CommandCall call) =>
            call.WriteWhole(stored.Value + inMemory + _outlivesTheInstrument).Done();

        DataField[] fields = [DataField.Whole("Mode")];
        CommandKind kind = fault == "is no write" ? CommandKind.ReadsLiveData : CommandKind.Writes;
        return Declare(new DeviceCommands()
            .Keep(stored)
            .Add(new DeviceCommand(128, "Read", CommandKind.ReadsSettings, Read) { Response = fields })
            .Add(new DeviceCommand(129, "Write", kind, Write)
            {
                Request = fields,
                Response = fields,
                Example = [7],
                LongestDelay = Time.Second,
            }.Answers(CommandResult.InvalidSelection, "No such mode")));
    }

    // Command 513 with every rule of its row wrong.
    private sealed class CarelessRecords : DeviceFeature
    {
        internal override ushort[] Commands => [513, 1, 1, Acts];

        internal override int Handle(CommandReader request, ByteWriter response) =>
            request.Byte(0) == 0xFF ? 69 : request.Echo(response, 1);
    }
}
