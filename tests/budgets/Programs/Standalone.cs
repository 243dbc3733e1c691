using System;
using WirelessHart.Device;
using WirelessHart.Esp32.Ports;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Security;
using WirelessHart.RecordedRun;

namespace WirelessHart.Budgets.Programs;

/// <summary>Starts a standalone mote with four variables, which allocates all of its tables.</summary>
internal static class Standalone
{
    private static void Main()
    {
        int atStart = Heap.Free();
        var board = new TapedBoard();
        int rig = atStart - Heap.Free();

        var device = new FieldDevice(new DeviceIdentity(1, 2, 3), [Variable(), Variable(), Variable(), Variable()]);
        device.PublishEvery(8 * Time.Second);
        var mote = new StandaloneMote(board.CreatePorts(new ManagedAes(), new NativeCrc32()), device);
        mote.Poll(0);
        int free = Heap.Free();

        // Used once more, or the collector could have taken it.
        mote.Poll(1);
        Console.WriteLine($"free {free + rig}");
    }

    private static DeviceVariable Variable() => new(Quantity.Temperature, Unit.Celsius, -40, 125, () => 20);
}
