using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation;

/// <summary>The mote on which an application under test runs.</summary>
public sealed class MeshMote
{
    internal MeshMote(SimulatedMote board, IReadOnlyList<Publication> publications) =>
        (Board, Publications) = (board, publications);

    /// <summary>The board's EUI-64.</summary>
    public long SerialNumber => Board.SerialNumber;

    /// <summary>The HART responses that the gateway has deciphered from this mote, oldest first.</summary>
    public IReadOnlyList<Publication> Publications { get; }

    internal SimulatedMote Board { get; }

    /// <summary>Cuts the mote's power. Its flash is kept, and the application runs on.</summary>
    public void PowerOff() => Board.PowerOff();

    /// <summary>Restores the power, upon which the mote boots.</summary>
    public void PowerOn() => Board.PowerOn();
}
