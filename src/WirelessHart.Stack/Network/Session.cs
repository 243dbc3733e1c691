using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Stack.Network;

/// <summary>The keys and nonce counters shared with one peer (SPEC-085 Table 9).</summary>
internal sealed class Session(int place, IAesCipher cipher)
{
    private const int InForceAt = Ccm.KeyLength;

    /// <summary>A number below the table's capacity that is this entry's for good.</summary>
    public readonly int Place = place;

    public readonly IAesCipher Cipher = cipher;
    public readonly ReplayWindow Window = new();

    /// <summary>The key that is pending or was replaced, and behind it the key in force.</summary>
    public readonly byte[] Keys = new byte[2 * Ccm.KeyLength];

    public SessionType Type;
    public int Peer;
    public long PeerUniqueId;

    /// <summary>The counter of the last packet sent.</summary>
    public long Counter;

    /// <summary>The slot in which the pending key takes over.</summary>
    public long SwitchAsn = Time.Never;

    /// <summary>The slot from which the other key opens nothing.</summary>
    public long OtherKeyEndAsn;

    public void Open(SessionType type, int peer, long peerCounter, byte[] key, int offset)
    {
        Type = type;
        Peer = peer;
        PeerUniqueId = Counter = 0;
        Window.Reset(peerCounter);
        Array.Copy(key, offset, Keys, InForceAt, Ccm.KeyLength);
        Cipher.SetKey(Keys, InForceAt);
    }

    public bool HasKey(byte[] key, int offset) =>
        Bytes.Read(Keys, InForceAt, 8) == Bytes.Read(key, offset, 8)
            && Bytes.Read(Keys, InForceAt + 8, 8) == Bytes.Read(key, offset + 8, 8);

    /// <summary>Sets the key that takes over in a slot, which may be the present one.</summary>
    public void ChangeKey(byte[] key, int offset, long asn)
    {
        Array.Copy(key, offset, Keys, 0, Ccm.KeyLength);
        SwitchAsn = asn;
        OtherKeyEndAsn = Time.Never;
    }

    /// <summary>Puts the pending key in force, and keeps the old one for late packets (SPEC-155 7.90).</summary>
    public void SwitchKey(long oldKeySlots)
    {
        for (int index = 0; index < Ccm.KeyLength; index++)
        {
            byte old = Keys[InForceAt + index];
            Keys[InForceAt + index] = Keys[index];
            Keys[index] = old;
        }

        Cipher.SetKey(Keys, InForceAt);
        OtherKeyEndAsn = SwitchAsn + oldKeySlots;
        SwitchAsn = Time.Never;
    }

    public void Close()
    {
        Array.Clear(Keys, 0, Keys.Length);
        Cipher.SetKey(Keys, InForceAt);
        SwitchAsn = Time.Never;
        OtherKeyEndAsn = 0;
    }
}
