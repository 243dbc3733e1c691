using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Storage;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Device;

/// <summary>A record can have a right checksum, and values that no command would store.</summary>
[TestClass]
public class StoredSettingsTests
{
    [TestMethod]
    [DataRow(0x00)]
    [DataRow(0x7F)]
    [DataRow(0xFF)]
    public void WithAnyOneByteWrongTheInstrumentStartsAndAnswersEveryCommand(int value)
    {
        byte[] configured = StoreEverySetting();
        for (int at = 0; at < configured.Length; at++)
        {
            byte[] stored = [.. configured];
            stored[at] = (byte)value;
            var rig = new DirectRig(new Instrument { Temperature = 5 });
            RecordOf(rig).Save(stored, stored.Length);
            rig.PowerUp();
            rig.WaitSeconds(10);
            rig.Instrument.Line.Take();
            byte[] answer = rig.Wire($"02 {0x80 | rig.Device.Core.Identity.PollingAddress:X2} 00 00");
            Assert.IsInRange(5, 20, answer.TakeWhile(character => character == 0xFF).Count(), $"Byte {at}: preambles.");

            // The reads go first, while the wrong value is still there.
            foreach (CommandRule rule in CommandRule.All().OrderBy(rule => rule.ChangesConfiguration))
            {
                rig.Deliver(Tpdu.Acknowledged, Layout.Request(rule.Number, Layout.Parse(rule.Request)));
                Assert.IsTrue(rule.Defines(rig.Reply[5]), $"Byte {at}: command {rule.Number} gave {rig.Reply[5]}.");
                rig.Wait(100 * Time.Millisecond);
            }
        }
    }

    // Commit 67ae742 wrote the fixture's first two lines, which are its files, and then gave the other lines' answers.
    [TestMethod]
    public void WhatTheReleasedInstrumentStoredIsReadBackAsItWas()
    {
        string[][] lines =
        [
            .. File.ReadLines(Path.Combine(Repository.Root, "tests/WirelessHart.Tests/Device/device-version-1.txt"))
                .Select(line => line.Split(' ')),
        ];
        var rig = new DirectRig(new Instrument { Temperature = 5 });
        (rig.Files[0], rig.Files[1]) = (Convert.FromHexString(lines[0][1]), Convert.FromHexString(lines[1][1]));
        rig.PowerUp();
        Assert.HasCount(31, lines);
        foreach (string[] line in lines[2..])
        {
            byte[] answer = rig.Ask(int.Parse(line[0], null), Convert.FromHexString(line[1].Trim('-')));
            Assert.AreEqual(line[2], Layout.Format(answer), $"Command {line[0]} {line[1]}");
        }

        Assert.IsGreaterThan(0, rig.CountPackets(120));
    }

    private static StoredRecord RecordOf(DirectRig rig) => new(rig, new ManagedCrc32(), "device");

    private static byte[] StoreEverySetting()
    {
        var rig = new DirectRig(new Instrument { Temperature = 5 });
        foreach (CommandRule rule in CommandRule.All())
        {
            rig.Ask(rule.Number, Layout.Parse(rule.Request));
        }

        rig.Write(71, "00");
        return RecordOf(rig).Load()!;
    }
}
