using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Tests.Serial;

/// <summary>Each setting changes what the air or the manager sees.</summary>
[TestClass]
public class SettingEffectTests
{
    private readonly MeshRig _rig = new();

    private DrivenMote Mote => _rig.Mote;

    private MoteClient Client => _rig.Mote.Client;

    [TestMethod]
    public void PowerReachesTheRadioAndWithTheGainTheManager()
    {
        Mote.Join().Do(done => Client.SetTransmitPower(-2, done));
        Mote.Do(done => Client.StoreAntennaGain(5, done));
        Mote.Run(1);
        HashSet<int> powers = [];
        _rig.Transmitted += frame => powers.Add(frame.Sender.Power);
        Assert.AreEqual("0003", _rig.AsManager(798));
        Assert.AreEqual(-2, powers.Single());
    }

    [TestMethod]
    public void PowerInfoBatteryLifeAndStatusReachTheManager()
    {
        var supply = new PowerInfo
        {
            Source = PowerSource.Rechargeable,
            DischargeCurrent = 1000,
            DischargeTime = 3600,
            RecoveryTime = 60
        };
        Mote.Do(done => Client.StorePowerInfo(supply, done));
        Mote.Join().Do(done => Client.SetBatteryLife(365, PowerStatus.RechargingLow, done));
        Mote.Do(done => Client.SetDeviceStatus(0x10, 0x01, done));
        Assert.AreEqual(
            $"00 02 41200000 {3600 * 32_000:x8} {60 * 32_000:x8}".Replace(" ", ""), _rig.AsManager(777)[..28]);
        Assert.AreEqual("1001030a0300016d", _rig.Request(_rig.Network.Gateway.Manage, 778));
        Assert.AreEqual("03", _rig.AsManager(779)[14..16]);
    }

    [TestMethod]
    public void TheTimeToLiveIsInEachPacket()
    {
        Mote.Do(done => Client.StoreTimeToLive(32, done));
        HashSet<int> hops = [];
        var header = new Dlpdu();
        _rig.Transmitted += frame =>
        {
            if (header.Parse(frame.Buffer, frame.Length) && header.Type == FrameType.Data)
            {
                hops.Add(frame.Buffer[header.PayloadOffset + Npdu.TtlOffset]);
            }
        };
        Mote.Join();
        Assert.Contains(32, hops);
    }

    [TestMethod]
    public void WriteProtectionRefusesWritesFromBothSides()
    {
        Mote.Join().Do(done => Client.SetWriteProtect(true, done));
        string tag = new('4', 64);
        Assert.AreEqual(("07", "07"), (Mote.Hart(775, tag), _rig.AsManager(797, "00")));
        Assert.AreEqual(0, Mote.Status.ChangeCounter);

        Mote.Do(done => Client.SetWriteProtect(false, done));
        Assert.AreEqual("0002", _rig.AsManager(797, "02"));
        Assert.AreEqual(1, Mote.Status.ChangeCounter);
        Assert.Contains(MoteEvents.ConfigurationChanged, Mote.Events);
    }

    [TestMethod]
    [DataRow(LockMode.Unlocked, 0, "00", "00")]
    [DataRow(LockMode.OneMaster, 0, "00", "10")]
    [DataRow(LockMode.OneMaster, Nickname.Gateway, "10", "00")]
    [DataRow(LockMode.All, 0, "10", "10")]
    public void ALockKeepsOutTheOtherMaster(LockMode mode, int master, string fromPort, string fromGateway)
    {
        Mote.Join().Do(done => Client.SetLock(mode, master, done));
        string tag = new('4', 64);
        Assert.AreEqual((fromPort, fromGateway), (Mote.Hart(775, tag)[..2], _rig.AsGateway(775, tag)[..2]));
    }

    [TestMethod]
    [DataRow(false, 12, 0)]
    [DataRow(true, 1, 0)]
    [DataRow(true, 12, 4)]
    public void EuModeRestsTheTransmitterAtHighPower(bool compliant, int gain, int rest)
    {
        Mote.Do(done => Client.StoreEuCompliantMode(compliant, done));
        Mote.Do(done => Client.StoreAntennaGain(gain, done));
        List<long> starts = [];
        var header = new Dlpdu();
        Mote.Join().Obtain(1, 100);
        _rig.Transmitted += frame =>
        {
            if (header.Parse(frame.Buffer, frame.Length) && header.Type != FrameType.Ack)
            {
                starts.Add(frame.Start);
            }
        };
        for (int number = 0; number < 500; number++, Mote.Run(0.1))
        {
            Client.Publish(1, MeshRig.Numbered(number));
        }

        double shortestGap = starts.Zip(
            starts.Skip(1), (first, second) => Math.Round((double)(second - first) / Time.Slot)).Min();
        Assert.IsTrue(rest == 0 ? shortestGap <= 4 : shortestGap > rest, $"{shortestGap} slots");
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void SaturatingCountersStartAgainAfterEachReport(bool saturating)
    {
        Mote.Do(done => Client.StoreSaturatingCounters(saturating, done));
        Mote.Join().Obtain(1, 8000);
        for (int number = 0; number < 250; number++, Mote.Run(8))
        {
            Client.Publish(1, MeshRig.Numbered(number));
        }

        int generated = Convert.ToInt32(_rig.AsManager(779)[2..6], 16);
        Assert.AreEqual(saturating, _rig.Record.Capabilities!.SaturatingCounters);
        Assert.AreEqual(saturating, generated < 250, $"{generated} packets");
    }
}
