using System;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Security;

/// <summary>
/// CCM* with a 13-byte nonce (RFC 3610; SPEC-085 9.1.3.3), in place on a buffer where the message directly follows
/// the authenticated header. Fill <see cref="Nonce"/> before each call.
/// </summary>
internal sealed class Ccm(int tagLength)
{
    public const int NonceLength = 13;
    public const int KeyLength = 16;

    /// <summary>The length of every WirelessHART message integrity code.</summary>
    public const int MicLength = 4;

    private const int Block = 16;

    // The first block, then a header and a message of up to 127 bytes together, each padded to whole blocks.
    private const int WorkLength = 11 * Block;

    // Block flags: the length field takes two bytes; there is a header.
    private const int LengthFieldFlag = 0x01;
    private const int HeaderFlag = 0x40;

    public readonly byte[] Nonce = new byte[NonceLength];

    /// <summary>The tag that <see cref="Seal"/> made, or the one that <see cref="Open"/> is to check.</summary>
    public readonly byte[] Tag = new byte[tagLength];

    private readonly byte[] _mac = new byte[WorkLength];
    private readonly byte[] _keyStream = new byte[WorkLength];

    public void Seal(IAesCipher key, byte[] buffer, int offset, int headerLength, int messageLength)
    {
        int mac = Authenticate(key, buffer, offset, headerLength, messageLength);
        ApplyKeyStream(key, buffer, offset + headerLength, messageLength);
        byte[] tag = Tag, macs = _mac, stream = _keyStream;
        for (int index = tag.Length - 1; index >= 0; index--)
        {
            tag[index] = (byte)(macs[mac + index] ^ stream[index]);
        }
    }

    /// <summary>Deciphers the message. If it is not authentic, returns false and leaves the buffer as it was.</summary>
    public bool Open(IAesCipher key, byte[] buffer, int offset, int headerLength, int messageLength)
    {
        ApplyKeyStream(key, buffer, offset + headerLength, messageLength);
        int mac = Authenticate(key, buffer, offset, headerLength, messageLength);
        int difference = 0;
        for (int index = 0; index < Tag.Length; index++)
        {
            difference |= Tag[index] ^ _mac[mac + index] ^ _keyStream[index];
        }

        if (difference != 0)
        {
            Combine(buffer, offset + headerLength, messageLength);
        }

        return difference == 0;
    }

    // Returns where the CBC-MAC stands in _mac.
    private int Authenticate(IAesCipher key, byte[] buffer, int offset, int headerLength, int messageLength)
    {
        byte[] work = _mac;
        Array.Clear(work, 0, WorkLength);
        work[0] = (byte)((headerLength > 0 ? HeaderFlag : 0) | (((Tag.Length - 2) >> 1) << 3) | LengthFieldFlag);
        Array.Copy(Nonce, 0, work, 1, NonceLength);
        work[Block - 1] = (byte)messageLength;

        int length = Block;
        if (headerLength > 0)
        {
            work[Block + 1] = (byte)headerLength;
            Array.Copy(buffer, offset, work, Block + 2, headerLength);
            length += (2 + headerLength + Block - 1) & -Block;
        }

        Array.Copy(buffer, offset + headerLength, work, length, messageLength);
        length += (messageLength + Block - 1) & -Block;
        key.EncryptCbc(work, length);
        return length - Block;
    }

    private void ApplyKeyStream(IAesCipher key, byte[] buffer, int offset, int count)
    {
        byte[] stream = _keyStream;
        int length = Block + ((count + Block - 1) & -Block);
        for (int at = 0; at < length; at += Block)
        {
            stream[at] = LengthFieldFlag;
            Array.Copy(Nonce, 0, stream, at + 1, NonceLength);
            stream[at + Block - 2] = 0;
            stream[at + Block - 1] = (byte)(at >> 4);
        }

        key.EncryptEcb(stream, length);
        Combine(buffer, offset, count);
    }

    private void Combine(byte[] buffer, int offset, int count)
    {
        byte[] stream = _keyStream;
        int from = Block, end = offset + count;

        // On nanoCLR, four native calls for eight bytes cost about half as much as eight turns of a loop.
        for (; offset <= end - sizeof(long); offset += sizeof(long), from += sizeof(long))
        {
            long word = BitConverter.ToInt64(buffer, offset) ^ BitConverter.ToInt64(stream, from);
            Array.Copy(BitConverter.GetBytes(word), 0, buffer, offset, sizeof(long));
        }

        for (; offset < end; offset++)
        {
            buffer[offset] = (byte)(buffer[offset] ^ stream[from++]);
        }
    }
}
