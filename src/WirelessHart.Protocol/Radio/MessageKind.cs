namespace WirelessHart.Protocol.Radio;

/// <summary>The kinds of radio-link message (boards/nrf52840-radio/protocol.md).</summary>
internal enum MessageKind
{
    /// <summary>Records, or with no payload only an acknowledgement.</summary>
    Records = 0,

    /// <summary>From the host: forget everything and start again.</summary>
    Open = 1,

    /// <summary>From the module: done.</summary>
    Opened = 2,

    /// <summary>From the module: it has been reset and waits to be opened.</summary>
    Closed = 3,
}
