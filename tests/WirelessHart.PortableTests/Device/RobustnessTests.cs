using System;
using WirelessHart.Device;
using WirelessHart.Device.Core;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Storage;

namespace WirelessHart.PortableTests.Device;

[TestClass]
public class RobustnessTests
{
    [TestMethod]
    public void AMangledRequestGetsADefinedCodeAndAnErrorChangesNothing()
    {
        byte[] edges = Layout.Parse("00 01 02 03 04 1F 7F 80 F3 F4 F5 F6 F9 FA FB FF");
        var rig = new DirectRig(new Instrument { Temperature = 5 });
        long seed = 1;
        int errors = 0;
        for (int round = 0; round < 12; round++)
        {
            foreach (CommandRule rule in CommandRule.All())
            {
                byte[] valid = Layout.Parse(rule.Request);
                var request = new byte[Next(ref seed, 4) > 0 ? valid.Length : Next(ref seed, valid.Length + 4)];
                for (int at = 0; at < request.Length; at++)
                {
                    request[at] = at < valid.Length && Next(ref seed, valid.Length + 1) > 0 ? valid[at]
                        : Next(ref seed, 3) > 0 ? edges[Next(ref seed, edges.Length)]
                        : (byte)Next(ref seed, 256);
                }

                string name = rule.Number + ": " + Layout.Format(request);
                byte[]? stored = rig.Files[0];
                string state = Volatile(rig.Device);
                rig.Deliver(Tpdu.Acknowledged, Layout.Request(rule.Number, request));
                int code = rig.Reply[5];
                Assert.IsTrue(rule.Defines(code), name + " gave " + code);
                if (!HartCode.IsSuccessOrWarning(code) && code != HartCode.DelayedResponseInitiated)
                {
                    errors++;
                    Assert.AreEqual(6, rig.Reply.Length, name);
                    Assert.IsTrue(stored == rig.Files[0] && !rig.Device.Core.Configuration.RollBack(), name);
                    Assert.AreEqual(state, Volatile(rig.Device), name);
                }

                rig.Wait(100 * Time.Millisecond);
                rig.Instrument.Line.Take();
                rig.Write(71, "00");
            }
        }

        Assert.IsTrue(errors > 200);
    }

    [TestMethod]
    public void AWriteThatCannotBeStoredIsRefusedAndUndone()
    {
        var rig = new DirectRig(new Instrument { Temperature = 5 });
        foreach (CommandRule rule in CommandRule.All())
        {
            if (rule.ChangesConfiguration)
            {
                string state = Volatile(rig.Device);
                int changes = rig.Device.Core.Status.ChangeCounter;
                rig.WritesLeft = 0;
                rig.Refuse(rule.Number, rule.Request, 6);
                rig.AssertStatus(0x80, 0x80);
                Assert.AreEqual(changes, rig.Device.Core.Status.ChangeCounter);
                Assert.AreEqual(state, Volatile(rig.Device), "command " + rule.Number);
            }

            rig.WritesLeft = int.MaxValue;
            rig.Ask(rule.Number, Layout.Parse(rule.Request));
        }
    }

    [TestMethod]
    public void StoredSettingsThatCannotBeRunOnAreAMemoryDefectUntilTheNextWrite()
    {
        int[] keys = [Section.Burst, Section.Events, Section.Trend, Section.Action, Section.StatusMap];
        foreach (int key in keys)
        {
            var rig = new DirectRig();
            rig.Write(19, "010203");
            var record = new StoredRecord(rig, new ManagedCrc32(), "device");
            byte[] stored = record.Load()!;
            int at = 0;
            while (Bytes.ReadUInt16(stored, at) != key)
            {
                at += 3 + stored[at + 2];
            }

            for (int index = 0; index < stored[at + 2]; index++)
            {
                stored[at + 3 + index] = 0xFF;
            }

            record.Save(stored, stored.Length);
            rig.PowerUp();
            rig.WaitSeconds(10);
            rig.Read(16, "000000");
            rig.AssertStatus(0x80, 0x80);
            rig.Write(19, "040506");
            rig.PowerUp();
            rig.Read(16, "040506");
            rig.AssertStatus(0x80, 0);
        }
    }

    [TestMethod]
    public void AnAnswerWaitsForRoomAndItsRequestRunsOnce()
    {
        var rig = new DirectRig { MoteFull = true };
        byte[] request = Layout.Request(19, [0, 0, 1]);
        rig.Deliver(Tpdu.Acknowledged | 7, request);
        rig.WaitSeconds(30);
        rig.Deliver(Tpdu.Acknowledged | 7, request);
        rig.MoteFull = false;
        rig.WaitSeconds(1);
        Layout.AssertMatch("6000 0013 04 00 000001", rig.Reply, "answer");
        Assert.AreEqual(1, rig.ChangeCounter());
    }

    [TestMethod]
    public void APacketIsAnsweredAsFarAsItMakesSense()
    {
        var rig = new DirectRig();
        rig.Deliver(Tpdu.Acknowledged, [0]);
        Layout.AssertMatch("", rig.Reply, "no status");
        rig.Deliver(Tpdu.Acknowledged, Layout.Parse("0000 001000 001305 000001"));
        Layout.AssertMatch("2000 00100400000000 00130105", rig.Reply, "cut short");
        rig.Deliver(Tpdu.Broadcast, Layout.Request(19, [0, 0, 2]));
        Layout.AssertMatch("", rig.Reply, "broadcast");
        rig.Read(16, "000002");
    }

    [TestMethod]
    public void ASensorThatThrowsHasFailed()
    {
        var rig = new DirectRig();
        rig.Start(new FieldDevice(
            new DeviceIdentity(1, 2, 3),
            [new(Quantity.Mass, Unit.Gram, 0, 9, () => throw new InvalidOperationException())]));
        rig.Expect(9, "00", 8, "02 00473C NaN 00 ??*4");
        rig.AssertStatus(0x80, 0x80);
        rig.Refuse(43, "", 6);
    }

    [TestMethod]
    public void TheNarrowestRangeLeavesADampedLoopSaturated()
    {
        var rig = new DirectRig();
        rig.Write(64, "00 1.0");
        rig.Expect(35, "20 00800000 0.0", 14, "20 00800000 0.0");
        rig.WaitSeconds(2);
        rig.Read(2, "20.5 ~100000000000.0");
    }

    private static int Next(ref long seed, int bound)
    {
        seed = ((seed * 1103515245) + 12345) & 0x7FFFFFFF;
        return (int)(seed >> 8) % bound;
    }

    // What commands can change besides the stored settings.
    private static string Volatile(FieldDevice device)
    {
        string state = device.Clock.IsSet + " " + device.Core.Access.IsLocked + device.Core.Condensed!.IsSimulating;
        foreach (DeviceVariable variable in device.Core.Variables.Declared)
        {
            state += variable.Forced || variable.IsInput ? " " + variable.Reading : " measured";
        }

        AnalogOutput[] outputs = ((AnalogOutputs)device.Core.Analog!).Outputs;
        return state + outputs[0].Fixed + outputs[1].Fixed;
    }
}
