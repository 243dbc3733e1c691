using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Stack.Network;

/// <summary>The sessions that the manager wrote. The join session is kept apart.</summary>
internal sealed class SessionTable
{
    public const int Capacity = 8;

    public readonly Session[] Entries = new Session[Capacity];

    /// <summary>For the keys that are seldom needed: the join key, and a session's other key.</summary>
    public readonly IAesCipher SpareCipher;

    public int Count;

    public SessionTable(IAes aes)
    {
        SpareCipher = aes.CreateCipher();
        for (int index = 0; index < Capacity; index++)
        {
            Entries[index] = new Session(index, aes.CreateCipher());
        }
    }

    public Session? Find(SessionType type, int peer)
    {
        for (int index = 0; index < Count; index++)
        {
            Session session = Entries[index];
            if (session.Peer == peer && session.Type == type)
            {
                return session;
            }
        }

        return null;
    }

    /// <summary>Returns an entry to open, or null if there is no room.</summary>
    public Session? Add() => Count < Capacity ? Entries[Count++] : null;

    public void Remove(Session session)
    {
        int index = 0;
        while (Entries[index] != session)
        {
            index++;
        }

        Entries[index] = Entries[--Count];
        Entries[Count] = session;
        session.Close();
    }

    public void Clear()
    {
        while (Count > 0)
        {
            Entries[--Count].Close();
        }
    }

    /// <summary>Overwrites the last key that the spare cipher was given.</summary>
    public void WipeSpareCipher() => SpareCipher.SetKey(new byte[Ccm.KeyLength], 0);
}
