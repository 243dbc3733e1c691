using System.IO.Ports;
using WirelessHart.Esp32.Ports;
using WirelessHart.Mote;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Esp32.Programs;

/// <summary>A mote that a sensor processor drives over the SmartMesh serial API.</summary>
internal static class Serial
{
    private static void Main() => EventLoop.Run(() =>
    {
        LightSleep.ResumeDeepSleep();
        var line = SerialLine.OpenCom3(
            Settings.HostTxPin, Settings.HostRxPin, Settings.HostBitsPerSecond, Parity.None);
        HandshakeLine? handshake = OpenHandshake(line, Settings.SerialMode);
        var board = new Esp32Board(line, handshake);
        board.WatchTimePin(Settings.TimePin);
        if (Settings.SerialMode == 2)
        {
            board.AllowSleep();
        }

        var mote = new SerialMote(board.CreatePorts());
        board.Serve(mote.OnHostBytes, mote.OnRadioBytes, handshake == null
            ? mote.Poll
            : now => Time.Earlier(mote.Poll(now), handshake.Poll(EventLoop.Now)));
    });

    private static HandshakeLine? OpenHandshake(SerialLine line, int mode) => mode is not (2 or 4) ? null : new(
        line,
        Settings.HostBitsPerSecond,
        new HandshakePins(Settings.HostTxRtsPin, Settings.HostTxCtsPin),
        mode == 2 ? new HandshakePins(Settings.HostRxCtsPin, Settings.HostRxRtsPin) : null);
}
