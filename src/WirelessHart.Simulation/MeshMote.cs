using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation;

/// <summary>The mote on which an application under test runs.</summary>
public sealed class MeshMote
{
    private readonly AirMaster _air;
    private readonly WiredMaster _wire;

    internal MeshMote(SimulatedMote board, IReadOnlyList<Publication> publications, AirMaster air, WiredMaster wire) =>
        (Board, Publications, _air, _wire) = (board, publications, air, wire);

    /// <summary>The board's EUI-64.</summary>
    public long SerialNumber => Board.SerialNumber;

    /// <summary>The HART responses that the gateway has deciphered from this mote, oldest first.</summary>
    public IReadOnlyList<Publication> Publications { get; }

    internal SimulatedMote Board { get; }

    /// <summary>
    /// Sends a command from the gateway, and runs the mesh until the answer is there. It first waits for the mote to
    /// join, and repeats the request while the response is delayed. In serial mode the application must reply.
    /// </summary>
    /// <exception cref="TimeoutException">The mote did not join, or gave no answer.</exception>
    public CommandResponse Send(int command, params byte[] data) => _air.Send(command, data);

    /// <summary>As <see cref="Send"/>, from a primary master on the instrument's maintenance port.</summary>
    /// <exception cref="InvalidOperationException">There is no instrument with a maintenance port.</exception>
    /// <exception cref="TimeoutException">The instrument gave no answer.</exception>
    public CommandResponse SendOnWire(int command, params byte[] data) => _wire.Send(command, data);

    /// <summary>
    /// Has the gateway send a command that asks for no reply, once the mote has joined. Run the mesh for it to arrive.
    /// A serial-mode application gets two status bytes, the number, the byte count and the data. Such packets are not
    /// repeated, and one may overtake another.
    /// </summary>
    /// <exception cref="TimeoutException">The mote did not join.</exception>
    public void SendData(int command, params byte[] data) => _air.SendUnacknowledged(command, data);

    /// <summary>Works the reset pin. The mote is stopped while it is asserted, and boots when it is released.</summary>
    public void SetResetPin(bool asserted) => Board.Pins.Reset.Set(asserted);

    /// <summary>Works the time pin. The mote sends a timeIndication for the moment of its release.</summary>
    public void SetTimePin(bool asserted) => Board.Pins.Time.Set(asserted);

    /// <summary>Cuts the mote's power. Its flash is kept, and the application runs on.</summary>
    public void PowerOff() => Board.PowerOff();

    /// <summary>Restores the power, upon which the mote boots.</summary>
    public void PowerOn() => Board.PowerOn();
}
