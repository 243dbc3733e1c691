using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>Takes each TPDU to the responder, to the part that made the request, or to the application.</summary>
internal sealed class TransportLayer(
    NodeCounters counters, Responder responder, Requester requester, TimetableRequests timetableRequests,
    RelayedRequest relay, CommandReader reader, ITransportListener listener)
{
    public void OnTpdu(Session session, byte[] buffer, int offset, int count)
    {
        if (count < Tpdu.HeaderLength)
        {
            counters.Malformed++;
            return;
        }

        int transport = buffer[offset];
        if ((transport & Tpdu.Response) == 0)
        {
            responder.OnRequest(session, buffer, offset, count);
        }
        else if ((transport & Tpdu.Acknowledged) == 0)
        {
            if (!HoldsWirelessCommand(buffer, offset, count))
            {
                listener.OnData(session.Peer, transport, buffer, offset + 1, count - 1);
            }
        }
        else if (session.Peer is not (Nickname.Manager or Nickname.Gateway))
        {
            // Only an application asks another device, as a handheld does.
            listener.OnData(session.Peer, transport, buffer, offset + 1, count - 1);
        }
        else if (requester.Close(session, transport) && !(HoldsWirelessCommand(buffer, offset, count)
            && (timetableRequests.OnResponse(reader) || relay.OnResponse(reader))))
        {
            OnRequestLost();
        }
    }

    /// <summary>Call when the manager deletes its own session, in which a request may be open.</summary>
    public void OnManagerSessionDeleted()
    {
        requester.Restart();
        OnRequestLost();
    }

    private void OnRequestLost()
    {
        timetableRequests.OnRequestLost();
        relay.OnRequestLost();
    }

    // Leaves the reader at the first such command.
    private bool HoldsWirelessCommand(byte[] buffer, int offset, int count)
    {
        for (reader.Start(buffer, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength); reader.MoveNext();)
        {
            // What follows raw data is not commands.
            if (CommandNumber.IsWireless(reader.Number) || reader.Number == CommandNumber.RawData)
            {
                return reader.Number != CommandNumber.RawData;
            }
        }

        return false;
    }
}
