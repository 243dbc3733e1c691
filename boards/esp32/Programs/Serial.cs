using System.IO.Ports;
using WirelessHart.Esp32.Ports;
using WirelessHart.Mote;

namespace WirelessHart.Esp32.Programs;

/// <summary>A mote that a sensor processor drives over the SmartMesh serial API.</summary>
internal static class Serial
{
    private static void Main() => EventLoop.Run(() =>
    {
        var board = new Esp32Board(
            SerialLine.OpenCom3(Settings.HostTxPin, Settings.HostRxPin, Settings.HostBitsPerSecond, Parity.None));
        board.WatchTimePin(Settings.TimePin);
        var mote = new SerialMote(board.CreatePorts());
        board.Serve(mote.OnHostBytes, mote.OnRadioBytes, mote.Poll);
    });
}
