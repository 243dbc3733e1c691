using System.Net;

namespace WirelessHart.Gateway.HartIp;

/// <summary>A client's end: a TCP connection, or the address that datagrams come from. No method waits.</summary>
internal interface IHartIpPeer
{
    bool IsStream { get; }

    /// <summary>Where this client reaches the server.</summary>
    IPEndPoint Server { get; }

    void Send(byte[] message);

    /// <summary>Ends a connection, once what was sent has left.</summary>
    void Close();
}
