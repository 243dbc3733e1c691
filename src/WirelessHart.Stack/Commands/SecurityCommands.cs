using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that write keys, sessions and the nickname (SPEC-155 7.88 to 7.91).</summary>
internal sealed class SecurityCommands(
    NetworkClock clock, TableChanges tables, RadioUpdates updates, LinkSettings linkSettings, SessionTable sessions,
    SessionSecurity security, TransportPipes pipes, TransportLayer transportLayer)
{
    private const int InvalidNickname = 65;
    private const int NoSuchSession = 65;
    private const int InvalidSessionType = 67;
    private const int SessionKeyAt = 12;
    private const int SessionLength = 29;

    public int WriteNetworkKey(CommandReader request, ByteWriter response, int room)
    {
        int code = ExecutionTime.Check(request, Ccm.KeyLength, room, clock.Asn);
        if (code != HartCode.Success)
        {
            return code;
        }

        LinkSettings link = linkSettings;
        long asn = ExecutionTime.Read(request, Ccm.KeyLength);
        if (asn != 0 && !link.HasNetworkKey)
        {
            return WirelessCode.KeyChangeFailed;
        }

        link.SwitchKeyIfDue(clock.Asn);
        Array.Copy(request.Buffer, request.Offset, asn == 0 ? link.NetworkKey : link.PendingKey, 0, Ccm.KeyLength);
        link.PendingKeyAsn = asn;
        link.HasNetworkKey = true;
        updates.Mark(RadioChanges.NetworkKey);
        response.Copy(request.Buffer, request.Offset, Ccm.KeyLength + ExecutionTime.Length(request, Ccm.KeyLength));
        return HartCode.Success;
    }

    public int WriteNickname(CommandReader request, ByteWriter response)
    {
        int nickname = request.UInt16(0);
        if (nickname is Nickname.None or Nickname.Broadcast or Nickname.Manager or Nickname.Gateway)
        {
            return InvalidNickname;
        }

        linkSettings.Nickname = nickname;
        updates.Mark(RadioChanges.Settings);
        response.UInt16(nickname);
        return HartCode.Success;
    }

    public int WriteSession(CommandReader request, ByteWriter response, int room)
    {
        var type = (SessionType)request.Byte(0);
        int peer = request.UInt16(1), code = ExecutionTime.Check(request, SessionLength, room, clock.Asn);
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

        Session? session = sessions.Find(type, peer);
        if (session != null)
        {
            long asn = ExecutionTime.Read(request, SessionLength);
            security.SwitchKeyIfDue(session);
            session.ChangeKey(request.Buffer, request.Offset + SessionKeyAt, asn != 0 ? asn : clock.Asn);
        }
        else
        {
            session = pipes.OpenSession(
                type, peer, request.Integer(8, 4), request.Buffer, request.Offset + SessionKeyAt);
        }

        if (session == null)
        {
            return WirelessCode.NoMoreEntries;
        }

        session.PeerUniqueId = request.Integer(3, 5);
        tables.MarkChanged();
        response.Copy(request.Buffer, request.Offset, 8).Integer(session.Window.Highest, 4)
            .Copy(request.Buffer, request.Offset + SessionKeyAt, Ccm.KeyLength)
            .Byte(SessionTable.Capacity - sessions.Count)
            .Copy(request.Buffer, request.Offset + SessionLength, ExecutionTime.Length(request, SessionLength));
        return HartCode.Success;
    }

    public int DeleteSession(CommandReader request, ByteWriter response)
    {
        var type = (SessionType)request.Byte(0);
        Session? session = sessions.Find(type, request.UInt16(1));
        if (session == null)
        {
            return type > SessionType.Broadcast ? HartCode.InvalidSelection : NoSuchSession;
        }

        if (type == SessionType.Unicast && session.Peer == Nickname.Manager)
        {
            transportLayer.OnManagerSessionDeleted();
        }

        sessions.Remove(session);
        tables.MarkChanged();
        response.Copy(request.Buffer, request.Offset, 3).Byte(SessionTable.Capacity - sessions.Count);
        return HartCode.Success;
    }
}
