using System;
using WirelessHart.Device;
using WirelessHart.Esp32.Ports;
using WirelessHart.Mote;
using WirelessHart.Protocol.Security;
using WirelessHart.RecordedRun;

namespace WirelessHart.Budgets.Programs;

/// <summary>Starts an adapter as the ESP32 program does, which allocates all of its tables.</summary>
internal static class Adapter
{
    private static void Main()
    {
        int atStart = Heap.Free();
        var board = new TapedBoard();
        int rig = atStart - Heap.Free();

        MotePorts ports = board.CreatePorts(new ManagedAes(), new NativeCrc32());
        var port = new MaintenancePort(ports.Host);
        var instruments = new DeviceVariable(Quantity.Unclassified, Unit.None, 0, 8, () => 0);
        var device = new FieldDevice(
            new DeviceIdentity(1, 2, 3), [instruments], port, new ProcessAdapter(port), new Locator(_ => { }));
        var mote = new StandaloneMote(ports, device);
        mote.Poll(0);
        int free = Heap.Free();

        // Used once more, or the collector could have taken it.
        mote.Poll(1);
        Console.WriteLine($"free {free + rig}");
    }
}
