using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.Radio;

/// <summary>The data link, as the radio driver calls it. Buffers are valid only during the call.</summary>
internal interface IRadioListener
{
    /// <summary>The module has forgotten everything, and must be told the tables again.</summary>
    void OnOpened();

    /// <summary>Writes as many of the pending <see cref="RadioUpdates"/> as fit in one message.</summary>
    void WriteUpdates(RadioLinkChannel channel);

    /// <summary>Takes the body of a Received record. Returns false if it is malformed.</summary>
    bool OnReceived(byte[] body, int offset, int length);

    /// <summary>Takes the body of a Sent record.</summary>
    void OnSent(byte[] body, int offset);

    /// <summary>Takes the body of a Heard record.</summary>
    void OnHeard(byte[] body, int offset);

    /// <summary>Takes the body of an Advertised record. Returns false if it is malformed.</summary>
    bool OnAdvertised(byte[] body, int offset, int length);
}
