using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// Sends payloads that ask for no acknowledgement (SPEC-085 9.2.4.1). A payload is a TPDU without its transport byte:
/// two status bytes, then commands.
/// </summary>
internal sealed class PayloadSender(
    SessionTable sessions, PacketSender sender, TransportPipes pipes, Timetables timetables, ByteWriter tpdu)
{
    /// <summary>Sends a payload under a transport byte, whose sequence number is chosen here.</summary>
    public SendResult Send(
        int peer, int transport, Route? route, Priority priority, int urgency, byte[] payload, int offset, int count)
    {
        Session? session = sessions.Find(SessionType.Unicast, peer);
        if (session == null || count >= Tpdu.MaxLength)
        {
            return session == null ? SendResult.NoSession : SendResult.TooLong;
        }

        int sent = pipes.PacketCounters[session.Place];
        tpdu.Buffer[0] = (byte)(transport | (sent & Tpdu.SequenceMask));
        Array.Copy(payload, offset, tpdu.Buffer, 1, count);
        tpdu.Length = 1 + count;
        SendResult result = sender.Send(session, route ?? timetables.MaintenanceRoute(peer), priority, urgency, tpdu);
        if (result == SendResult.Queued)
        {
            pipes.PacketCounters[session.Place] = (byte)(sent + 1);
        }

        return result;
    }
}
