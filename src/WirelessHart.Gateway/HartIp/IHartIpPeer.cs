using System.Net;

namespace WirelessHart.Gateway.HartIp;

/// <summary>A client's end: a TCP connection, or the address that datagrams come from. No method waits.</summary>
internal interface IHartIpPeer
{
    bool IsStream { get; }

    /// <summary>Where this client reaches the server.</summary>
    IPEndPoint Server { get; }

    IPEndPoint Client { get; }

    /// <summary>The key that the client has proved to hold, or null while it speaks in the clear.</summary>
    HostKey? Key => null;

    void Send(byte[] message);

    /// <summary>Ends a connection, once what was sent has left.</summary>
    void Close();
}
