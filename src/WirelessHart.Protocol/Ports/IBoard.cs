namespace WirelessHart.Protocol.Ports;

/// <summary>What a mote needs of the board besides its UARTs and its flash.</summary>
public interface IBoard
{
    /// <summary>The board's EUI-64, which is the mote's address until another is stored.</summary>
    long SerialNumber { get; }

    /// <summary>The 16-byte join key that serves until another is stored, or null if the board comes without.</summary>
    byte[]? FactoryJoinKey { get; }

    /// <summary>Whether the supply is too low to write the flash safely. False if the board cannot tell.</summary>
    bool IsSupplyLow { get; }

    /// <summary>Degrees Celsius, or NaN to let the radio module's sensor stand in.</summary>
    float Temperature { get; }

    /// <summary>
    /// Returns when the time pin was last released, once, and otherwise <see cref="Time.Never"/>. The mote asks in
    /// every poll, so poll it after a strobe.
    /// </summary>
    long TakeTimeStrobe();

    /// <summary>
    /// Restarts the firmware: let the UARTs drain, drop the mote and build a new one. This may return first; the old
    /// mote does nothing more.
    /// </summary>
    void Reset();

    /// <summary>As <see cref="Reset"/>, but stay in deep sleep until the reset pin or the power is cycled.</summary>
    void Sleep();
}
