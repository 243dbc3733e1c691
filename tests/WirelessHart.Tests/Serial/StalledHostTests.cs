using WirelessHart.Protocol.Serial;

namespace WirelessHart.Tests.Serial;

/// <summary>A host stops reading, and later finds all that the mote sent meanwhile (Serial API Guide 4.3.1).</summary>
[TestClass]
public class StalledHostTests
{
    [TestMethod]
    [DataRow(3)]
    [DataRow(30)]
    [DataRow(100)]
    public void ABootIsSeenOnce(int seconds)
    {
        DrivenMote mote = DrivenMote.Alone(DrivenMote.NewAir());
        mote.Events.Clear();
        mote.Do(mote.Client.Reset);
        List<byte[]> frames = Stall(mote, seconds);
        Assert.IsGreaterThan(2, frames.Count);
        Assert.AreEqual(1, CountForTheCLibrary(frames));

        // The Python library delivers each frame that has the ignore bit.
        Assert.IsFalse(frames.Exists(frame => (frame[ApiHeader.FlagsAt] & ApiHeader.IgnorePacketId) != 0));
        Assert.AreEqual(MoteEvents.Boot, mote.Events.Single());
    }

    [TestMethod]
    [DataRow(3)]
    [DataRow(30)]
    [DataRow(55)]
    public void ARequestIsSeenOnce(int seconds)
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        mote.Client.PacketReceived += packet => mote.Client.Reply(packet, [0, 0, 0, 1, 1, 64], 0, 6);
        Assert.AreEqual("40", rig.AsGateway(1));
        mote.Run(60);
        mote.Packets.Clear();
        byte[]? answer = null;
        rig.Network.Gateway.Now = rig.Network.GatewayProcessor.Now;
        rig.Network.Gateway.Send(rig.Record, [0, 1, 0], bytes => answer = bytes);
        rig.Network.GatewayProcessor.Wake();
        Assert.IsLessThanOrEqualTo(1, CountForTheCLibrary(Stall(mote, seconds)));
        mote.RunUntil(() => answer != null);
        Assert.HasCount(1, mote.Packets);
    }

    [TestMethod]
    public void ABootWhoseFirstFrameIsLostStillReachesTheClient()
    {
        DrivenMote mote = DrivenMote.Alone(DrivenMote.NewAir());
        mote.Events.Clear();
        mote.Do(mote.Client.Reset);
        List<byte[]> frames = Stall(mote, 0.4, lose: true);
        Assert.AreEqual(ApiHeader.Sync, frames.Single()[ApiHeader.FlagsAt] & ApiHeader.Sync);
        Assert.AreEqual(MoteEvents.Boot, mote.Events.Single());
    }

    // It delivers a frame that has Sync or another id than the last.
    private static int CountForTheCLibrary(List<byte[]> frames) => frames.Where((frame, index) =>
        index == 0 || (frame[ApiHeader.FlagsAt] & ApiHeader.Sync) != 0
        || ((frame[ApiHeader.FlagsAt] ^ frames[index - 1][ApiHeader.FlagsAt]) & ApiHeader.PacketId) != 0).Count();

    private static List<byte[]> Stall(DrivenMote mote, double seconds, bool lose = false)
    {
        List<byte> backlog = [];
        mote.Board.ToSensor.Receiver = (buffer, offset, count) => backlog.AddRange(buffer.AsSpan(offset, count));
        mote.Run(seconds);
        mote.Board.ToSensor.Receiver = mote.FromMote.Write;
        byte[] bytes = [.. backlog];
        if (!lose)
        {
            mote.FromMote.Write(bytes, 0, bytes.Length);
        }

        mote.Run(5);
        var decoder = new HdlcDecoder();
        List<byte[]> frames = [];
        for (int at = 0; at < bytes.Length;)
        {
            at = decoder.Read(bytes, at, bytes.Length);
            if (decoder.FrameLength > 0)
            {
                frames.Add(decoder.Frame[..decoder.FrameLength]);
            }
        }

        return frames;
    }
}
