namespace WirelessHart.Device.Core;

/// <summary>Takes the responses of other instruments, which this one overhears.</summary>
internal interface ICaughtVariables
{
    /// <summary>
    /// Takes aggregated responses that came over the air, which does not tell their sender's address.
    /// </summary>
    void OnPublished(byte[] responses, int offset, int count);

    /// <summary>Takes the data of a response. The address is the low 38 bits of a long one, or −1.</summary>
    void OnResponse(long address, bool burst, int command, byte[] data, int offset, int count);
}
