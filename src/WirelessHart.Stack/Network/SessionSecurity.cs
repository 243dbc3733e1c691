using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Network;

/// <summary>Seals and opens packets under a session's key or the join key (SPEC-085 9.1.3).</summary>
internal sealed class SessionSecurity(
    NetworkClock clock, Timers timers, NodeCounters counters, NodeSettings settings, SessionTable sessions)
{
    private readonly Ccm _ccm = new(Ccm.MicLength);

    /// <summary>Writes a packet under the session's next counter, and returns its length.</summary>
    public int Seal(Session session, Npdu header, ByteWriter tpdu, byte[] packet)
    {
        SwitchKeyIfDue(session);
        header.Counter = ++session.Counter;
        return header.Seal(packet, tpdu.Buffer, 0, tpdu.Length, _ccm, session.Cipher);
    }

    /// <summary>Writes a join request, and returns its length.</summary>
    public int SealJoinKeyed(Npdu header, ByteWriter tpdu, byte[] packet) =>
        header.Seal(packet, tpdu.Buffer, 0, tpdu.Length, _ccm, JoinCipher());

    /// <summary>Deciphers a packet that is authentic and new, and returns its session. Counts any other.</summary>
    public Session? Open(Npdu header, byte[] packet, int length, bool broadcast)
    {
        Session? session = header.LongSource
            ? null
            : sessions.Find(broadcast ? SessionType.Broadcast : SessionType.Unicast, (int)header.Source);
        if (session == null)
        {
            counters.UnknownSessions++;
            return null;
        }

        header.Counter = session.Window.Expand((int)header.Counter);
        if (!session.Window.IsFresh(header.Counter))
        {
            counters.Replays++;
            return null;
        }

        SwitchKeyIfDue(session);
        if (!header.Open(packet, length, _ccm, session.Cipher) && !OpenWithOtherKey(session, header, packet, length))
        {
            counters.SessionMicFailures++;
            return null;
        }

        counters.MissedPackets += broadcast ? 0 : session.Window.Missed(header.Counter);
        session.Window.Accept(header.Counter);
        return session;
    }

    /// <summary>Deciphers a join response. Returns false, and counts it, if it is not authentic.</summary>
    public bool OpenJoinKeyed(Npdu header, byte[] packet, int length)
    {
        bool authentic = header.Open(packet, length, _ccm, JoinCipher());
        counters.SessionMicFailures += authentic ? 0 : 1;
        return authentic;
    }

    /// <summary>Puts a session's pending key in force if its slot has come.</summary>
    public void SwitchKeyIfDue(Session session)
    {
        if (session.SwitchAsn != Time.Never && clock.Asn >= session.SwitchAsn)
        {
            session.SwitchKey(2 * timers[TimerType.MaxPacketAge] / Time.Slot);
        }
    }

    private bool OpenWithOtherKey(Session session, Npdu header, byte[] packet, int length)
    {
        if (clock.Asn >= session.OtherKeyEndAsn)
        {
            return false;
        }

        sessions.SpareCipher.SetKey(session.Keys, 0);
        return header.Open(packet, length, _ccm, sessions.SpareCipher);
    }

    private IAesCipher JoinCipher()
    {
        sessions.SpareCipher.SetKey(settings.Values, NodeSettings.OffsetOf(Setting.JoinKey));
        return sessions.SpareCipher;
    }
}
