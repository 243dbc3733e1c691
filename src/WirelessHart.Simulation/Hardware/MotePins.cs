using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Hardware;

/// <summary>The serial API's lines besides TX and RX. The directions in their names are the mote's.</summary>
internal sealed class MotePins(EventQueue queue)
{
    /// <summary>The mode of the Serial API Guide's section 3: 2 or 4, or 0 for no handshake lines.</summary>
    public int SerialMode { get; set; }

    public Wire Reset { get; } = new(queue, "RESET");

    public Wire Time { get; } = new(queue, "TIME");

    public Wire RxRts { get; } = new(queue, "RX_RTS");

    public Wire RxCts { get; } = new(queue, "RX_CTS");

    public Wire TxRts { get; } = new(queue, "TX_RTS");

    public Wire TxCts { get; } = new(queue, "TX_CTS");

    /// <summary>The mote's end of the handshake, if its mode has one.</summary>
    public HandshakeLine? ForMote(Processor mote, IUart line, int baudRate) => SerialMode == 0 ? null
        : new(line, baudRate, TxRts.DrivenBy(mote, TxCts), SerialMode == 2 ? RxCts.DrivenBy(mote, RxRts) : null);

    /// <summary>Wires up a host, which wakes whenever the mote changes a line.</summary>
    public (IHandshakePins? Sending, IHandshakePins Receiving) ConnectHost(Processor host)
    {
        RxCts.Changed += host.Wake;
        TxRts.Changed += host.Wake;
        return (SerialMode == 2 ? RxRts.DrivenBy(host, RxCts) : null, TxCts.DrivenBy(host, TxRts));
    }
}
