using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>Takes each TPDU to the responder, to the part that made the request, or to the application.</summary>
internal sealed class TransportLayer(
    NodeCounters counters, Responder responder, Requester requester, TimetableRequests timetableRequests,
    RelayedRequest relay, ITransportListener listener)
{
    private readonly CommandReader _commands = new();

    public void OnTpdu(Session session, byte[] buffer, int offset, int count)
    {
        if (count < Tpdu.HeaderLength)
        {
            counters.Malformed++;
            return;
        }

        int transport = buffer[offset], peer = session.Peer;
        bool acknowledged = (transport & Tpdu.Acknowledged) != 0;
        if ((transport & Tpdu.Response) == 0)
        {
            responder.OnRequest(session, buffer, offset, count);
        }
        else if (!acknowledged || requester.Close(session, transport))
        {
            if (!HoldsWirelessCommand(buffer, offset, count))
            {
                if (acknowledged && peer == Nickname.Manager)
                {
                    // It does not answer what the node itself may have asked.
                    OnRequestLost();
                }

                listener.OnData(peer, transport, buffer, offset + 1, count - 1);
            }
            else if (acknowledged && !(peer == Nickname.Manager && TakeManagerResponse())
                && !HoldsKey(buffer, offset, count))
            {
                listener.OnData(peer, transport, buffer, offset + 1, count - 1);
            }
        }
    }

    /// <summary>Call when the node's open request to the manager will never be answered.</summary>
    public void OnRequestLost()
    {
        timetableRequests.OnRequestLost();
        relay.OnRequestLost();
    }

    // Leaves the reader at the first such command.
    private bool HoldsWirelessCommand(byte[] buffer, int offset, int count)
    {
        for (_commands.Start(buffer, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength); _commands.MoveNext();)
        {
            if (CommandNumber.IsWireless(_commands.Number))
            {
                return true;
            }
        }

        return false;
    }

    private bool TakeManagerResponse() => timetableRequests.OnResponse(_commands) || relay.OnResponse(_commands);

    // The application can make any request, but a session key is for the node alone.
    private bool HoldsKey(byte[] buffer, int offset, int count)
    {
        for (_commands.Start(buffer, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength); _commands.MoveNext();)
        {
            if (_commands.Number == CommandNumber.RequestSession)
            {
                return true;
            }
        }

        return false;
    }
}
