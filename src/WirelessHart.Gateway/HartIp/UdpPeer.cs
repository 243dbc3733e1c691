using System.Net;
using System.Net.Sockets;

namespace WirelessHart.Gateway.HartIp;

/// <summary>The address of a UDP client. It is answered from the address and port that it asked.</summary>
internal sealed record UdpPeer(Socket Socket, IPEndPoint Client) : IHartIpPeer
{
    public bool IsStream => false;

    public IPEndPoint Server
    {
        get
        {
            var bound = (IPEndPoint)Socket.LocalEndPoint!;
            if (!bound.Address.Equals(IPAddress.Any) && !bound.Address.Equals(IPAddress.IPv6Any))
            {
                return bound;
            }

            try
            {
                // Connecting sends nothing, and has the system choose the interface that faces the client.
                using var probe = new Socket(Socket.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
                probe.Connect(Client);
                return new IPEndPoint(((IPEndPoint)probe.LocalEndPoint!).Address, bound.Port);
            }
            catch (SocketException)
            {
                return bound;
            }
        }
    }

    public void Send(byte[] message)
    {
        try
        {
            Socket.SendTo(message, Client);
        }
        catch (Exception problem) when (problem is SocketException or ObjectDisposedException)
        {
            // A datagram may be lost anywhere on its way.
        }
    }

    public void Close()
    {
    }
}
