using System;
using WirelessHart.Esp32.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.RecordedRun;

namespace WirelessHart.Budgets.Programs;

/// <summary>Plays the recorded run, and prints what tests/measure-budgets needs to work out its cost.</summary>
internal static class Serial
{
    private static void Main()
    {
        int atStart = Heap.Free();
        var board = new TapedBoard();
        var player = new TapePlayer(Recording.Load(), board);
        var freeAfter = new int[(int)Phase.Forwarding + 1];
        int rig = atStart - Heap.Free();

        board.Boot(board.CreatePorts(new ManagedAes(), new NativeCrc32()));
        var phase = Phase.Joining;
        while (player.MoveNext())
        {
            if (player.Phase != phase)
            {
                freeAfter[(int)phase] = Heap.Free();
                phase = player.Phase;
            }

            Step(player);
        }

        freeAfter[(int)phase] = Heap.Free();
        Console.WriteLine($"free {freeAfter[(int)Phase.Forwarding] + rig}");
        Console.WriteLine($"growth {freeAfter[(int)Phase.Idle] - freeAfter[(int)Phase.Forwarding]}");
        Console.WriteLine($"slots {Script.IdleSlots}");
    }

    private static void Step(TapePlayer player)
    {
        if (player.Phase == Phase.Joining)
        {
            player.Run();
        }
        else
        {
            string phase = player.Phase switch { Phase.Idle => "idle", Phase.Publishing => "publish", _ => "forward" };
            Console.WriteLine($"step {phase} {player.Packet}");

            // A native method that nothing else calls, at which callgrind writes out its count.
            nanoFramework.Runtime.Native.GC.EnableGCMessages(false);
            player.Run();
            nanoFramework.Runtime.Native.GC.EnableGCMessages(false);
        }

        player.Check();
    }
}
