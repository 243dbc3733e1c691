using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Security;
using WirelessHart.RecordedRun;

namespace WirelessHart.PortableTests.Mote;

/// <summary>The tape is always made on .NET, with its own AES, from the firmware as it is now.</summary>
[TestClass]
public class RecordedRunTests
{
    [TestMethod]
    public void AJoinPublishingAndForwardingGiveTheSameBytesAndDeadlinesAsOnDotNet()
    {
        TapePlayer player = Load(Recording.Load());
        var steps = new int[(int)Phase.Forwarding + 1];
        while (player.MoveNext())
        {
            player.Run();
            player.Check();
            steps[(int)player.Phase]++;
        }

        Assert.IsTrue(steps[(int)Phase.Joining] > 0);
        Assert.IsTrue(steps[(int)Phase.Publishing] >= Script.Packets);
        Assert.IsTrue(steps[(int)Phase.Forwarding] >= Script.Packets);
    }

    [TestMethod]
    public void OneBitOfDifferenceFailsTheRun()
    {
        // In the first byte that the mote ever sends, which follows a port and a length.
        byte[] tape = Recording.Load();
        tape[TapePlayer.HeaderLength + 3] ^= 1;
        TapePlayer player = Load(tape);
        player.MoveNext();
        player.Run();
        bool noticed = false;
        try
        {
            player.Check();
        }
        catch (InvalidOperationException)
        {
            noticed = true;
        }

        Assert.IsTrue(noticed);
    }

    private static TapePlayer Load(byte[] tape)
    {
        var board = new TapedBoard();
        board.Boot(board.CreatePorts(new ManagedAes(), new ManagedCrc32()));
        return new TapePlayer(tape, board);
    }
}
