using WirelessHart.Gateway.HartIp;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Nivis;

/// <summary>
/// Carries packets between an access point and the Nivis gateway, still enciphered and unchanged. Each goes in a
/// HART-IP message of Nivis's own, behind a byte of flags and the address of the neighbour that hands it over.
/// </summary>
internal sealed class Bridge
{
    private const MessageId PacketMessage = (MessageId)10;
    private const int PriorityMask = 0x03;
    private const int LongSender = 0x04;

    private readonly HartIpSession _session;
    private readonly SimulatedAccessPoint _accessPoint;

    public Bridge(HartIpSession session, SimulatedAccessPoint accessPoint)
    {
        (_session, _accessPoint) = (session, accessPoint);
        session.Opened += accessPoint.Join;
        session.Received += ToAccessPoint;
        accessPoint.Delivered += ToGateway;
    }

    private void ToGateway(byte[] packet)
    {
        // The gateway learns the access point's long address, and then its nickname, from these messages.
        bool hasNickname = _accessPoint.Nickname != Nickname.None;
        ByteWriter sender = hasNickname
            ? new ByteWriter(3).Byte((int)Priority.Command).UInt16(_accessPoint.Nickname)
            : new ByteWriter(9).Byte((int)Priority.Command | LongSender).Integer(SimulatedAccessPoint.LongAddress, 8);
        _session.Request(PacketMessage, [.. sender.Buffer, .. packet]);
    }

    private void ToAccessPoint(HartIpMessage message)
    {
        if (message is { Type: MessageType.Request, Id: PacketMessage, Body: [var flags, ..] body })
        {
            _session.Send(message.Answer(0));
            _accessPoint.Take(body[((flags & LongSender) != 0 ? 9 : 3)..], (Priority)(flags & PriorityMask));
        }
    }
}
