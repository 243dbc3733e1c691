using WirelessHart.Client;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Tests.Serial;

/// <summary>Joining and leaving a simulated network through the serial API.</summary>
[TestClass]
public class MembershipTests
{
    [TestMethod]
    public void GoesThroughEachStateAndReportsItsPlace()
    {
        var rig = new MeshRig();
        DrivenMote mote = rig.Mote;
        byte[] identity = Convert.FromHexString("fee0a105070102080012345605040003006001600181");
        byte[] tag = [.. "TT-101"u8, .. new byte[26]];
        mote.Do(done => mote.Client.SetDeviceInfo(identity, tag, done));
        List<MoteState> states = [mote.Status.State];
        mote.Do(mote.Client.Join);
        while (states[^1] != MoteState.Operational && mote.Seconds < 300)
        {
            states.Add(mote.Status.State);
        }

        Assert.AreEqual("Idle Searching Negotiating Connected Operational", string.Join(' ', states.Distinct()));
        mote.Run(30);
        IEnumerable<MoteEvents> milestones = mote.Events.Select(events => events & ~MoteEvents.TimeChanged);
        Assert.AreEqual("Boot JoinStarted Operational", string.Join(' ', milestones.Where(events => events != 0)));
        Assert.AreEqual((rig.Record.Nickname, 1229), (mote.Network.Nickname, mote.Network.NetworkId));
        Assert.AreEqual(rig.Record.Parents.Count(), mote.Status.Parents);
        CollectionAssert.AreEqual(identity, rig.Record.Identity);
        CollectionAssert.AreEqual(tag, rig.Record.LongTag);
    }

    [TestMethod]
    public void TellsTheNetworksTime()
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        mote.Run(100);
        Assert.Contains(events => events.HasFlag(MoteEvents.TimeChanged), mote.Events);
        MoteTime time = mote.Get<MoteTime>(done => mote.Client.GetTime(done.Invoke));
        Assert.AreEqual(rig.Network.Gateway.AccessPoints[0].AsnAt(rig.Network.GatewayProcessor.Now), time.Asn, 2);
        Assert.AreEqual(
            rig.Network.Gateway.Options.StartTime.AddMicroseconds((time.Asn * Time.Slot) + time.AsnOffset),
            DateTime.UnixEpoch.AddSeconds(time.UtcSeconds).AddMicroseconds(time.UtcMicroseconds));

        // 29 February 2028, 12:00.
        rig.AsManager(793, "1d02805265c000");
        time = mote.Get<MoteTime>(done => mote.Client.GetTime(done.Invoke));
        Assert.AreEqual(
            new DateTime(2028, 2, 29, 12, 0, 0), DateTime.UnixEpoch.AddSeconds(time.UtcSeconds - (time.Asn / 100)));
    }

    [TestMethod]
    public void SearchReportsAnyNetworkAndFfffJoinsTheFirstHeard()
    {
        var rig = new MeshRig();
        DrivenMote mote = rig.Mote;
        List<(int Network, int Nickname, int Level)> heard = [];
        mote.Client.AdvertisementHeard += (network, nickname, level, _) => heard.Add((network, nickname, level));
        mote.Do(done => mote.Client.StoreNetworkId(7, done));
        mote.Do(mote.Client.Search);
        mote.RunUntil(() => heard.Count > 0);
        Assert.AreEqual((1229, 1), (heard[0].Network, heard[0].Nickname));
        Assert.AreEqual(-50, heard[0].Level, 8);

        mote.Do(mote.Client.Join);
        mote.Run(200);
        Assert.AreEqual(MoteState.Searching, mote.Status.State);
        mote.Do(done => mote.Client.StoreNetworkId(MoteClient.AnyNetwork, done));
        mote.Reset();
        Assert.AreEqual(1229, mote.Join().Network.NetworkId);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void AWrongKeyEndsInJoinFailedAndAReset(bool compliant)
    {
        DrivenMote mote = new MeshRig().Mote;
        mote.Do(done => mote.Client.StoreJoinKey(new byte[16], done));
        mote.Do(done => mote.Client.StoreHartCompliantMode(compliant, done));
        mote.Do(mote.Client.Join);
        mote.Await(MoteEvents.JoinStarted);
        double start = mote.Seconds;
        mote.Await(MoteEvents.JoinFailed, 2000);

        // Six requests wait 120 s each. Their back-offs and searches add less than a seventh would.
        Assert.IsInRange(0, 110, mote.Seconds - start - (6 * 120));
        mote.Await(MoteEvents.Boot, 1);
    }

    [TestMethod]
    public void DisconnectTellsTheNeighboursAndTheHostThenAutojoinRejoins()
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        int disconnects = 0;
        var header = new Dlpdu();
        rig.Transmitted += frame => disconnects += header.Parse(frame.Buffer, frame.Length)
            && header.Type == FrameType.Disconnect ? 1 : 0;
        mote.Do(done => mote.Client.StoreAutoJoin(true, done));
        mote.Do(mote.Client.Disconnect);
        mote.Await(MoteEvents.Disconnected, 30);
        Assert.AreEqual((true, MoteState.Disconnected), (disconnects > 0, mote.Client.State));
        mote.Await(MoteEvents.Boot, 1);
        mote.Await(MoteEvents.Operational);
        Assert.AreEqual(2, rig.Record.Joins);
    }

    [TestMethod]
    public void ALostNetworkResetsTheMoteEvenIfTheHostIsSilent()
    {
        var rig = MeshRig.Joined();
        rig.Mote.FromMote.DropChance = 1;
        rig.Isolate(true);
        rig.Mote.RunUntil(() => rig.Mote.Board.Boots == 2, 600);
        rig.Mote.FromMote.DropChance = 0;
        rig.Mote.Await(MoteEvents.Boot, 3);
    }

    [TestMethod]
    public void SuspensionIsReportedSilentAndEndsInAReset()
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        long duration = 0, asn = rig.Network.Gateway.Asn;
        int frames = 0;
        mote.Client.Suspended += seconds => duration = seconds;
        Assert.StartsWith("00", rig.AsManager(972, $"{asn + 6000:x10}{asn + 10_000:x10}"));
        mote.RunUntil(() => duration > 0);
        Assert.AreEqual((40, MoteState.Suspended), (duration, mote.Status.State));
        rig.Transmitted += _ => frames++;
        double start = mote.Seconds;
        mote.Await(MoteEvents.Boot);
        Assert.AreEqual(40, mote.Seconds - start, 1);
        Assert.AreEqual(0, frames);
    }

    [TestMethod]
    public void AStoredAddressIsTheOneThatJoins()
    {
        var rig = new MeshRig();
        rig.Mote.Do(done => rig.Mote.Client.StoreMacAddress(0x001B1EE0A1123456, done));
        rig.Mote.Join();
        Assert.Contains((DeviceRecord device) => device.LongAddress == 0x001B1EE0A1123456, rig.Network.Gateway.Devices);
    }
}
