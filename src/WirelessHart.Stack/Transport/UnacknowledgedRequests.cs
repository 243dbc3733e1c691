using System;
using WirelessHart.Protocol;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// The last few unacknowledged requests that the application has not answered. A response must repeat its request's
/// transport byte (SPEC-085 9.2.4.5), which the serial API does not show, so it is found again by peer and command.
/// </summary>
internal sealed class UnacknowledgedRequests
{
    public const int None = -1;

    private const int Capacity = 4;

    // An entry is the peer, the first command, the transport byte, and whether the request was broadcast.
    private const int TransportAt = 4;
    private const int BroadcastAt = 5;
    private const int EntryLength = 6;

    private readonly ByteWriter _entries = new(Capacity * EntryLength);

    public void Clear() => _entries.Clear();

    public void Add(int peer, int command, int transport, bool broadcast)
    {
        // Most broadcasts are meant for another device and are never answered, so only the last one is kept.
        for (int at = _entries.Length - EntryLength; at >= 0; at -= EntryLength)
        {
            if (_entries.Buffer[at + BroadcastAt] != 0 && (broadcast || at == Find(peer, command)))
            {
                Remove(at);
            }
        }

        if (_entries.Room == 0)
        {
            Remove(0);
        }

        _entries.UInt16(peer).UInt16(command).Byte(transport).Byte(broadcast ? 1 : 0);
    }

    /// <summary>Returns the oldest entry that this response would answer, or <see cref="None"/>.</summary>
    public int Find(int peer, int command)
    {
        for (int at = 0; at < _entries.Length; at += EntryLength)
        {
            if (Bytes.ReadUInt16(_entries.Buffer, at) == peer && Bytes.ReadUInt16(_entries.Buffer, at + 2) == command)
            {
                return at;
            }
        }

        return None;
    }

    public int TransportOf(int entry) => _entries.Buffer[entry + TransportAt];

    public void Remove(int entry)
    {
        _entries.Length -= EntryLength;
        Array.Copy(_entries.Buffer, entry + EntryLength, _entries.Buffer, entry, _entries.Length - entry);
    }
}
