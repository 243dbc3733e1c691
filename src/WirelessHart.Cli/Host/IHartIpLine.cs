using WirelessHart.Gateway.HartIp;

namespace WirelessHart.Cli.Host;

/// <summary>
/// Carries a client's messages to a HART-IP server and back. It throws IOException once it has failed.
/// </summary>
internal interface IHartIpLine : IDisposable
{
    /// <summary>Whether a message may be lost on the way.</summary>
    bool IsLossy { get; }

    void Send(HartIpMessage message);

    /// <summary>Returns null if no message has come. It may do so before the time is over.</summary>
    HartIpMessage? Receive(TimeSpan wait);

    /// <summary>Goes on inside TLS or DTLS. Returns false if the handshake fails.</summary>
    bool Secure(HostKey key, TimeSpan patience);
}
