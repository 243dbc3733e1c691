namespace WirelessHart.Protocol.Ports;

/// <summary>The sending half of a serial line. Received bytes are passed in by whoever owns the port.</summary>
public interface IUart
{
    /// <summary>
    /// Queues bytes for sending. The caller reuses <paramref name="buffer"/> as soon as this returns.
    /// </summary>
    void Write(byte[] buffer, int offset, int count);
}
