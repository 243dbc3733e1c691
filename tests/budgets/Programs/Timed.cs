using System;
using WirelessHart.Esp32.Ports;
using WirelessHart.RecordedRun;

namespace WirelessHart.Budgets.Programs;

/// <summary>Plays the recorded run with the board's AES and CRC, and marks each step for callgrind to count.</summary>
internal static class Timed
{
    private static void Main()
    {
        var board = new TapedBoard();
        var player = new TapePlayer(Recording.Load(), board);
        board.Boot(board.CreatePorts(new NativeAes(), new NativeCrc32()));
        while (player.MoveNext())
        {
            if (player.Phase == Phase.Joining || player.Packet == Script.NoPacket)
            {
                player.Run();
            }
            else
            {
                Count(player);
            }

            player.Check();
        }

        Console.WriteLine($"slots {Script.IdleSlots}");
    }

    private static void Count(TapePlayer player)
    {
        string phase = player.Phase switch { Phase.Idle => "idle", Phase.Publishing => "publish", _ => "forward" };
        Console.WriteLine($"step {phase} {player.Packet}");
        Aes.IsCounted = true;

        // A native method that nothing else calls, at which callgrind writes out its count.
        nanoFramework.Runtime.Native.GC.EnableGCMessages(false);
        player.Run();
        nanoFramework.Runtime.Native.GC.EnableGCMessages(false);
        Aes.IsCounted = false;
    }
}
