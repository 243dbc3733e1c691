using System;
using WirelessHart.Device;
using WirelessHart.Esp32;
using WirelessHart.Esp32.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.RecordedRun;

namespace WirelessHart.Budgets.Programs;

/// <summary>Starts the sample instrument in a standalone mote. It uses all that a maker can add.</summary>
internal static class Sample
{
    private static void Main()
    {
        int atStart = Heap.Free();
        var board = new TapedBoard();
        int rig = atStart - Heap.Free();

        FieldDevice device = new SampleInstrument(deviceId: 3, startMeasuring: () => { }).Device;
        var mote = new StandaloneMote(board.CreatePorts(new ManagedAes(), new NativeCrc32()), device);
        mote.Poll(0);
        int free = Heap.Free();

        // Used once more, or the collector could have taken it.
        mote.Poll(1);
        Console.WriteLine($"free {free + rig}");
    }
}
