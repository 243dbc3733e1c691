using System;
using WirelessHart.Esp32.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.RecordedRun;

namespace WirelessHart.Budgets.Programs;

/// <summary>Plays the recorded run, and prints how much heap is free after it and how much it lost.</summary>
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

            player.Run();
            player.Check();
        }

        freeAfter[(int)phase] = Heap.Free();
        Console.WriteLine($"free {freeAfter[(int)Phase.Forwarding] + rig}");
        Console.WriteLine($"growth {freeAfter[(int)Phase.Idle] - freeAfter[(int)Phase.Forwarding]}");
    }
}
