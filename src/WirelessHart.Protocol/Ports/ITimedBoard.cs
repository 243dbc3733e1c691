namespace WirelessHart.Protocol.Ports;

/// <summary>
/// A board that counts how its processor has spent the time since the last reset, from which the mote estimates its
/// charge. The processor of any other board counts as awake and waiting.
/// </summary>
public interface ITimedBoard : IBoard
{
    /// <summary>The microseconds in light sleep.</summary>
    long TimeAsleep { get; }

    /// <summary>The microseconds in which it ran code.</summary>
    long TimeRunning { get; }
}
