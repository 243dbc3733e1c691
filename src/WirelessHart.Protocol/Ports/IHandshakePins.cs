namespace WirelessHart.Protocol.Ports;

/// <summary>
/// One end of the RTS and CTS lines that go with one direction of a UART. The sender drives RTS and reads CTS, and the
/// receiver the reverse. The serial API's lines are low while they are asserted.
/// </summary>
public interface IHandshakePins
{
    /// <summary>Whether the other end asserts its line.</summary>
    bool IsInputAsserted { get; }

    /// <summary>Asserts or negates this end's line, which starts negated.</summary>
    void SetOutput(bool asserted);
}
