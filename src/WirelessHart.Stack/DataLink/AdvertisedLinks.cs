using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// The join links that the node took from advertisements. The node drops them by itself when it has joined (SPEC-085
/// 9.4.2.3), but a manager may delete them too, before or after that, and is told that it succeeded.
/// </summary>
internal sealed class AdvertisedLinks
{
    // An entry is a superframe id, a slot and the advertiser's nickname.
    private const int EntryLength = 5;

    private readonly ByteWriter _entries = new(Advertisement.MaxLinks * EntryLength);

    public void Clear() => _entries.Clear();

    public void Add(int superframe, int slot, int advertiser)
    {
        if (_entries.Room > 0)
        {
            _entries.Byte(superframe).UInt16(slot).UInt16(advertiser);
        }
    }

    /// <summary>
    /// Strikes off a link, and returns its advertiser or <see cref="Nickname.None"/>. A manager names either the
    /// advertiser or, as for any join link, FFFF (SPEC-155 7.94).
    /// </summary>
    public int Remove(int superframe, int slot, int neighbor)
    {
        byte[] bytes = _entries.Buffer;
        for (int at = 0; at < _entries.Length; at += EntryLength)
        {
            int advertiser = Bytes.ReadUInt16(bytes, at + 3);
            if (bytes[at] == superframe && Bytes.ReadUInt16(bytes, at + 1) == slot
                && (neighbor == advertiser || neighbor == Nickname.Broadcast))
            {
                _entries.Length -= EntryLength;
                Array.Copy(bytes, _entries.Length, bytes, at, EntryLength);
                return advertiser;
            }
        }

        return Nickname.None;
    }
}
