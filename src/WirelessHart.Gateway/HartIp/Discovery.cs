using System.Net;
using System.Net.Sockets;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.HartIp;

/// <summary>Tells a client that looks for servers where and what this one is (SPEC-085 10.6).</summary>
internal static class Discovery
{
    private const int PayloadVersion = 1;
    private const int ByteCountAt = 18;
    private const int AddressLength = 16;

    private static readonly byte[] Guid = Convert.FromHexString("4C0F38AC48AE4935B6898F21F85FC030");

    public static void Answer(HostInterface host, IHartIpPeer peer, HartIpMessage request)
    {
        if (!request.Body.AsSpan().StartsWith(Guid))
        {
            return;
        }

        IPEndPoint server = peer.Server;
        byte[] address = server.Address.GetAddressBytes();
        Array.Resize(ref address, AddressLength);
        ByteWriter body = new ByteWriter(HartIpMessage.MaxLength).Copy(Guid).Byte(PayloadVersion)
            .Byte(server.AddressFamily == AddressFamily.InterNetworkV6 ? 1 : 0).UInt16(0).Copy(address)
            .UInt16(server.Port);
        foreach (int number in (int[])[CommandNumber.ReadUniqueIdentifier, CommandNumber.ReadLongTag])
        {
            Reply reply = host.Execute(HostClient.Nobody(), number, []);
            body.UInt16(number).Byte(2 + reply.Data.Length).Byte(reply.Code).Byte(reply.Status).Copy(reply.Data);
        }

        Bytes.WriteUInt16(body.Buffer, ByteCountAt, body.Length);
        peer.Send(request.Answer(HartCode.Success, body.ToArray()).Emit());
    }
}
