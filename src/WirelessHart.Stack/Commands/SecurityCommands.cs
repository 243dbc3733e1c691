using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that write keys, sessions and the nickname (SPEC-155 7.88 to 7.91).</summary>
internal static class SecurityCommands
{
    private const int KeyChangeFailed = 65;
    private const int InvalidNickname = 65;
    private const int NoMoreEntries = 65;
    private const int NoSuchSession = 65;
    private const int InvalidSessionType = 67;
    private const int SessionKeyAt = 12;
    private const int SessionLength = 29;

    public static int WriteNetworkKey(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int code = ExecutionTime.Check(node, request, Ccm.KeyLength);
        if (code != HartCode.Success)
        {
            return code;
        }

        LinkSettings link = node.Link;
        long asn = ExecutionTime.Read(request, Ccm.KeyLength);
        if (asn != 0 && !link.HasNetworkKey)
        {
            return KeyChangeFailed;
        }

        link.SwitchKeyIfDue(node.Asn);
        Array.Copy(request.Buffer, request.Offset, asn == 0 ? link.NetworkKey : link.PendingKey, 0, Ccm.KeyLength);
        link.PendingKeyAsn = asn;
        link.HasNetworkKey = true;
        node.Mirror.Mark(RadioChanges.NetworkKey);
        response.Copy(request.Buffer, request.Offset, Ccm.KeyLength + ExecutionTime.Length(request, Ccm.KeyLength));
        return HartCode.Success;
    }

    public static int WriteNickname(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int nickname = request.UInt16(0);
        if (nickname is Nickname.None or Nickname.Broadcast or Nickname.Manager or Nickname.Gateway)
        {
            return InvalidNickname;
        }

        node.Link.Nickname = nickname;
        node.Mirror.Mark(RadioChanges.Settings);
        response.UInt16(nickname);
        return HartCode.Success;
    }

    public static int WriteSession(WirelessNode node, CommandReader request, ByteWriter response)
    {
        var type = (SessionType)request.Byte(0);
        int peer = request.UInt16(1), code = ExecutionTime.Check(node, request, SessionLength);
        if (code != HartCode.Success)
        {
            return code;
        }

        if (type > SessionType.Broadcast)
        {
            return InvalidSessionType;
        }

        if (peer is Nickname.None or Nickname.Broadcast)
        {
            return HartCode.InvalidSelection;
        }

        Session? session = node.Sessions.Find(type, peer);
        if (session != null)
        {
            long asn = ExecutionTime.Read(request, SessionLength);
            node.Network.SwitchKeyIfDue(session);
            session.ChangeKey(request.Buffer, request.Offset + SessionKeyAt, asn != 0 ? asn : node.Asn);
        }
        else if ((session = node.Sessions.Add()) != null)
        {
            session.Open(type, peer, request.Integer(8, 4), request.Buffer, request.Offset + SessionKeyAt);
        }
        else
        {
            return NoMoreEntries;
        }

        session.PeerUniqueId = request.Integer(3, 5);
        node.OnTablesChanged();
        response.Copy(request.Buffer, request.Offset, 8).Integer(session.Window.Highest, 4)
            .Copy(request.Buffer, request.Offset + SessionKeyAt, Ccm.KeyLength)
            .Byte(SessionTable.Capacity - node.Sessions.Count)
            .Copy(request.Buffer, request.Offset + SessionLength, ExecutionTime.Length(request, SessionLength));
        return HartCode.Success;
    }

    public static int DeleteSession(WirelessNode node, CommandReader request, ByteWriter response)
    {
        var type = (SessionType)request.Byte(0);
        Session? session = node.Sessions.Find(type, request.UInt16(1));
        if (session == null)
        {
            return type > SessionType.Broadcast ? HartCode.InvalidSelection : NoSuchSession;
        }

        if (type == SessionType.Unicast && session.Peer == Nickname.Manager)
        {
            node.Transport.OnRequestLost();
        }

        node.Sessions.Remove(session);
        node.OnTablesChanged();
        response.Copy(request.Buffer, request.Offset, 3).Byte(SessionTable.Capacity - node.Sessions.Count);
        return HartCode.Success;
    }
}
