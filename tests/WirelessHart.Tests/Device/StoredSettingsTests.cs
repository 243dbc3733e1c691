using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Storage;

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
