using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>The transport table: what the transport layer keeps for each session (SPEC-085 Table 12).</summary>
internal sealed class TransportPipes(SessionTable sessions)
{
    /// <summary>By a session's place, the pipe in which the node answers.</summary>
    public readonly TransportPipe[] Slaves = Allocate();

    /// <summary>By a session's place, the low byte of the count of its unacknowledged packets.</summary>
    public readonly byte[] PacketCounters = new byte[SessionTable.Capacity];

    /// <summary>Opens a session with an empty pipe, replacing any old one. Returns null if there is no room.</summary>
    public Session? OpenSession(SessionType type, int peer, long peerCounter, byte[] key, int offset)
    {
        Session? session = sessions.Find(type, peer) ?? sessions.Add();
        if (session != null)
        {
            session.Close();
            session.Open(type, peer, peerCounter, key, offset);
            Slaves[session.Place].Restart(TransportPipe.Unused);
            PacketCounters[session.Place] = 0;
        }

        return session;
    }

    private static TransportPipe[] Allocate()
    {
        var entries = new TransportPipe[SessionTable.Capacity];
        for (int place = 0; place < entries.Length; place++)
        {
            entries[place] = new TransportPipe(Tpdu.MaxLength);
        }

        return entries;
    }
}
