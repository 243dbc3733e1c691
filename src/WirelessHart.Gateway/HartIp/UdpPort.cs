using System.Net;
using System.Net.Sockets;

namespace WirelessHart.Gateway.HartIp;

/// <summary>
/// A UDP port whose replies leave from the address that was asked. A socket that listens on all addresses would let
/// the system choose, and .NET cannot name the source of one datagram. So each address that is asked gets a socket of
/// its own, which from then on receives for it too.
/// </summary>
internal sealed class UdpPort : IDisposable
{
    private const int LongestDatagram = 65536;

    // All of 127.0.0.0/8 belongs to a Linux computer. Beyond this many addresses the system chooses the source.
    private const int MostAddresses = 256;

    private readonly Socket _main;
    private readonly IPEndPoint _bound;
    private readonly Dictionary<IPAddress, Socket> _byAddress = [];
    private bool _disposed;

    /// <exception cref="SocketException">The address cannot be used.</exception>
    public UdpPort(IPEndPoint address) => (_main, _bound) = (Open(address, shared: false), address);

    private bool ListensEverywhere => _bound.Address.Equals(IPAddress.Any) || _bound.Address.Equals(IPAddress.IPv6Any);

    /// <summary>Has <paramref name="repeat"/> run a step for each socket, which hands over one datagram.</summary>
    public void Start(Action<Func<Task>> repeat, Func<UdpPeer, byte[], Task> receive, CancellationToken stopping)
    {
        void Listen(Socket socket)
        {
            var buffer = new byte[LongestDatagram];
            repeat(async () =>
            {
                SocketReceiveMessageFromResult datagram =
                    await socket.ReceiveMessageFromAsync(buffer, _bound, stopping);
                Socket replier = socket == _main && ListensEverywhere
                    ? SocketFor(datagram.PacketInformation, Listen)
                    : socket;
                await receive(
                    new UdpPeer(replier, (IPEndPoint)datagram.RemoteEndPoint), buffer[..datagram.ReceivedBytes]);
            });
        }

        Listen(_main);
    }

    public void Dispose()
    {
        lock (_byAddress)
        {
            _disposed = true;
            _byAddress.Values.Append(_main).ToList().ForEach(socket => socket.Dispose());
        }
    }

    private static Socket Open(IPEndPoint address, bool shared)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
        try
        {
            socket.SetSocketOption(
                address.AddressFamily == AddressFamily.InterNetwork ? SocketOptionLevel.IP : SocketOptionLevel.IPv6,
                SocketOptionName.PacketInformation, true);
            Share(socket, shared);
            socket.Bind(address);
            Share(socket, false);
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    // The port is shared only for the moment of binding, so that no other program can take a part of it.
    private static void Share(Socket socket, bool shared) =>
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, shared);

    private Socket SocketFor(IPPacketInformation packet, Action<Socket> listen)
    {
        IPAddress asked = packet.Address.IsIPv6LinkLocal
            ? new IPAddress(packet.Address.GetAddressBytes(), packet.Interface)
            : packet.Address;
        lock (_byAddress)
        {
            if (!_byAddress.ContainsKey(asked) && _byAddress.Count < MostAddresses && !_disposed)
            {
                Socket socket = _byAddress[asked] = OpenAt(new IPEndPoint(asked, _bound.Port)) ?? _main;
                if (socket != _main)
                {
                    listen(socket);
                }
            }

            return _byAddress.GetValueOrDefault(asked, _main);
        }
    }

    // Returns null for a broadcast or multicast address, which cannot be the source of anything.
    private Socket? OpenAt(IPEndPoint address)
    {
        if (address.Address.IsIPv6Multicast || address.Address.GetAddressBytes() is [>= 224, _, _, _])
        {
            return null;
        }

        try
        {
            // Connecting sends nothing, and is refused for the broadcast address of a subnet.
            using var probe = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            probe.Connect(address);
            Share(_main, true);
            return Open(address, shared: true);
        }
        catch (SocketException)
        {
            return null;
        }
        finally
        {
            Share(_main, false);
        }
    }
}
