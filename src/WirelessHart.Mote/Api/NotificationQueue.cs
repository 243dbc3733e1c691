using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Mote.Api;

/// <summary>
/// The notifications that wait for the host, oldest first, in a fixed buffer. Each is a time of expiry and then a whole
/// frame. Advertisements and packets leave room for what cannot be had again, and go stale.
/// </summary>
internal sealed class NotificationQueue
{
    private const int Capacity = 768;
    private const int ReservedRoom = 256;
    private const int ExpiryLength = 8;

    public readonly ByteWriter Entries = new(Capacity);
    public int Dropped;

    /// <summary>Starts a notification, and returns the writer for its payload or null if there is no room.</summary>
    public ByteWriter? Begin(ApiCommand command, int flags, int length, long expiresAt)
    {
        if (Entries.Room - (expiresAt == Time.Never ? 0 : ReservedRoom) < ExpiryLength + ApiHeader.Length + length)
        {
            Dropped++;
            return null;
        }

        return Entries.Integer(expiresAt, ExpiryLength).Byte((int)command).Byte(length).Byte(flags);
    }

    public void CopyFirst(ByteWriter frame) => frame.Copy(Entries.Buffer, ExpiryLength, SizeAt(0) - ExpiryLength);

    public void RemoveFirst() => RemoveAt(0);

    /// <summary>Whether a packet with these flags, source and sequence number is waiting or in flight.</summary>
    public bool HoldsPacket(int flags, int source, int sequence)
    {
        byte[] bytes = Entries.Buffer;
        for (int at = 0; at < Entries.Length; at += SizeAt(at))
        {
            int frame = at + ExpiryLength, payload = frame + ApiHeader.Length;
            if (bytes[frame] == (int)ApiCommand.DataReceived && bytes[frame + ApiHeader.FlagsAt] == flags
                && Bytes.ReadUInt16(bytes, payload) == source && bytes[payload + 2] == sequence)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Drops what has gone stale. An entry that is in flight is the first, and has to stay.</summary>
    public void DropStale(long now, bool firstIsInFlight)
    {
        for (int at = firstIsInFlight ? SizeAt(0) : 0; at < Entries.Length;)
        {
            if (Bytes.Read(Entries.Buffer, at, ExpiryLength) <= now)
            {
                Dropped++;
                RemoveAt(at);
            }
            else
            {
                at += SizeAt(at);
            }
        }
    }

    private int SizeAt(int at) =>
        ExpiryLength + ApiHeader.Length + Entries.Buffer[at + ExpiryLength + ApiHeader.LengthAt];

    private void RemoveAt(int at)
    {
        int size = SizeAt(at);
        Entries.Length -= size;
        Array.Copy(Entries.Buffer, at + size, Entries.Buffer, at, Entries.Length - at);
    }
}
