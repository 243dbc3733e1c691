using WirelessHart.Captures.Printing;
using WirelessHart.Gateway.Host;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class CommandKindTests
{
    // Beside those titled so, 73 and 75 only find a device. 849 makes a new key.
    [TestMethod]
    public void TheReadsAreThoseThatTheStandardsCallSo() => Assert.AreEqual(
        "73 75 849",
        string.Join(' ', Enumerable.Range(0, 65536).Where(number =>
            CommandKinds.IsRead(number, number == 119 ? [0, 0] : [])
                != (CommandNames.Of(number).Split(' ')[0] is "Read" or "Report" or "Alarm:"))));

    [TestMethod]
    [DataRow(78, "02 001400 000d00", true)]
    [DataRow(78, "02 001400 002a00", false)]
    [DataRow(78, "01 004e04 01 002a00", false)]
    [DataRow(119, "00", true)]
    [DataRow(48, "0000", false)]
    public void DataCanMakeAReadAWrite(int number, string data, bool isRead) =>
        Assert.AreEqual(isRead, CommandKinds.IsRead(number, Hex.Bytes(data)));
}
