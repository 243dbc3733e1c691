using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Mote.Api;

/// <summary>The send command (Serial API Guide 5.13).</summary>
internal sealed class Sending(
    NodeState state, NodeSettings settings, Timetables timetables, Responder responder, TimetableSender timetableSender,
    BoardWatch watch)
{
    // Destination, service, domain, priority, a reserved word, sequence number and length.
    private const int FixedLength = 9;

    public ResponseCode Send(ApiRequest request)
    {
        byte[] fields = request.Buffer;
        int at = request.Offset, count = request.Length - FixedLength;
        if (count is < Tpdu.StatusLength or > ApiLimits.MaxSendPayload || fields[at + 8] != count)
        {
            return ResponseCode.InvalidLength;
        }

        bool acknowledged = (request.Flags & ApiHeader.TransportAcknowledged) != 0;
        bool response = (request.Flags & ApiHeader.TransportResponse) != 0;

        // The manager may ask the sensor something before it lets the mote reach the gateway.
        bool replies = response && (acknowledged || fields[at + 3] == (int)ApplicationDomain.Maintenance);
        if (state.Current != MoteState.Operational
            && !((replies || acknowledged) && state.Current is MoteState.Negotiating or MoteState.Connected))
        {
            return ResponseCode.InvalidState;
        }

        int peer = request.UInt16(0), urgency = fields[at + 4];
        if (fields[at + 3] > (int)ApplicationDomain.BlockTransfer || urgency > (int)SendPriority.High)
        {
            return ResponseCode.InvalidValue;
        }

        // Serial API Guide 7.18.
        if (acknowledged && !response)
        {
            return ResponseCode.Unsupported;
        }

        SendResult result = replies ? Reply(request, acknowledged) : SendResult.NoRequest;
        if (result == SendResult.NoRequest && !acknowledged
            && timetables.Find(fields[at + 2]) is { Period: > 0 } service && service.Peer == peer)
        {
            result = timetableSender.Send(
                service, response ? Tpdu.Response : 0, urgency, fields, at + FixedLength, count);
        }

        if (result == SendResult.Queued)
        {
            settings.ReadStatus(fields, at + FixedLength);
            return ResponseCode.Ok;
        }

        return result is SendResult.NoRoom or SendResult.OverQuota ? Defer(request)
            : result == SendResult.TooLong ? ResponseCode.InvalidLength
            : ResponseCode.NotFound;
    }

    // A host that is refused for want of resources has the alarm "not ready to send" to wait on (Serial API Guide
    // 7.11). A mote that is leaving the network will not be ready again.
    private ResponseCode Defer(ApiRequest request)
    {
        if (state.IsLeaving)
        {
            return ResponseCode.InvalidState;
        }

        bool isReply = request.Byte(3) == (int)ApplicationDomain.Maintenance;
        Timetable? forReplies = isReply ? timetables.ForResponsesTo(request.UInt16(0)) : null;
        watch.OnSendRefused(forReplies ?? timetables.Find(request.Byte(2)));
        return ResponseCode.NoResources;
    }

    // A reply needs an open request instead of a service: a host has no way to ask for one in the maintenance domain.
    private SendResult Reply(ApiRequest request, bool acknowledged)
    {
        int sequence = request.Byte(7);
        int broadcast = (request.Flags & ApiHeader.TransportBroadcast) != 0 ? Tpdu.Broadcast : 0;
        return acknowledged && sequence > Tpdu.SequenceMask ? SendResult.NoRequest : responder.Reply(
            request.UInt16(0),
            acknowledged ? Tpdu.Acknowledged | broadcast | sequence : 0,
            request.Buffer,
            request.Offset + FixedLength,
            request.Length - FixedLength);
    }
}
