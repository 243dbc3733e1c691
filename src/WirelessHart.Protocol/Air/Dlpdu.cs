using System;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Protocol.Air;

/// <summary>
/// A data-link frame from its first byte to its MIC; the radio adds and checks the CRC. One instance is reused to
/// parse or emit many frames. A nickname is held as the number it is, a long address as its 64 bits.
/// </summary>
internal sealed class Dlpdu
{
    /// <summary>The longest frame on the air, CRC included.</summary>
    public const int MaxAirLength = 127;
    public const int CrcLength = 2;
    public const int MaxLength = MaxAirLength - CrcLength;
    public const int FirstByte = 0x41;

    /// <summary>The longest payload between two nicknames.</summary>
    public const int MaxPayload = MaxLength - ShortHeaderLength - Ccm.MicLength;

    /// <summary>What each long address takes from the payload.</summary>
    public const int LongAddressCost = 6;

    /// <summary>Response code and time adjustment.</summary>
    public const int AckPayloadLength = 3;

    /// <summary>ASCII <c>www.hartcomm.org</c>: the key of advertisements and of frames with a long address.</summary>
    public static readonly byte[] WellKnownKey =
        [0x77, 0x77, 0x77, 0x2E, 0x68, 0x61, 0x72, 0x74, 0x63, 0x6F, 0x6D, 0x6D, 0x2E, 0x6F, 0x72, 0x67];

    private const int ShortHeaderLength = 10;
    private const int ShortAddresses = 0x88;
    private const int LongDestinationBit = 0x04;
    private const int LongSourceBit = 0x40;
    public const int NetworkKeyBit = 0x08;

    public int Sequence;
    public int NetworkId;
    public long Destination;
    public bool LongDestination;
    public long Source;
    public bool LongSource;
    public Priority Priority;
    public bool UsesNetworkKey;
    public FrameType Type;
    public int PayloadLength;

    public int PayloadOffset =>
        ShortHeaderLength + (LongDestination ? LongAddressCost : 0) + (LongSource ? LongAddressCost : 0);

    public bool IsBroadcast => !LongDestination && Destination == Nickname.Broadcast;

    /// <summary>Reads the header. Returns false for anything that is not a WirelessHART frame.</summary>
    public bool Parse(byte[] frame, int length)
    {
        if (length < ShortHeaderLength + Ccm.MicLength || length > MaxLength || frame[0] != FirstByte
            || (frame[1] & ~(LongDestinationBit | LongSourceBit)) != ShortAddresses)
        {
            return false;
        }

        LongDestination = (frame[1] & LongDestinationBit) != 0;
        LongSource = (frame[1] & LongSourceBit) != 0;
        int payload = PayloadOffset;
        PayloadLength = length - payload - Ccm.MicLength;
        if (PayloadLength < 0)
        {
            return false;
        }

        Sequence = frame[2];
        NetworkId = Bytes.ReadUInt16LittleEndian(frame, 3);
        Destination = ReadAddress(frame, 5, LongDestination);
        Source = ReadAddress(frame, LongDestination ? 13 : 7, LongSource);
        int specifier = frame[payload - 1];
        Priority = (Priority)((specifier >> 4) & 3);
        UsesNetworkKey = (specifier & NetworkKeyBit) != 0;
        Type = (FrameType)(specifier & 7);
        return Type is <= FrameType.Disconnect or FrameType.Data;
    }

    /// <summary>
    /// Writes the header and <see cref="PayloadLength"/> bytes of payload. <see cref="Sign"/> follows.
    /// </summary>
    public void Emit(byte[] frame, byte[] payload, int offset)
    {
        frame[0] = FirstByte;
        frame[1] = (byte)(ShortAddresses | (LongDestination ? LongDestinationBit : 0) | (LongSource
            ? LongSourceBit
            : 0));
        frame[2] = (byte)Sequence;
        Bytes.WriteUInt16LittleEndian(frame, 3, NetworkId);
        int at = WriteAddress(frame, 5, Destination, LongDestination);
        at = WriteAddress(frame, at, Source, LongSource);
        frame[at] = (byte)(((int)Priority << 4) | (UsesNetworkKey ? NetworkKeyBit : 0) | (int)Type);
        Array.Copy(payload, offset, frame, at + 1, PayloadLength);
    }

    /// <summary>Appends the MIC and returns the frame's length.</summary>
    public int Sign(byte[] frame, long asn, Ccm ccm, IAesCipher key)
    {
        int signed = PayloadOffset + PayloadLength;
        FillNonce(ccm, asn);
        ccm.Seal(key, frame, 0, signed, 0);
        Array.Copy(ccm.Tag, 0, frame, signed, Ccm.MicLength);
        return signed + Ccm.MicLength;
    }

    public bool IsAuthentic(byte[] frame, long asn, Ccm ccm, IAesCipher key)
    {
        int signed = PayloadOffset + PayloadLength;
        FillNonce(ccm, asn);
        Array.Copy(frame, signed, ccm.Tag, 0, Ccm.MicLength);
        return ccm.Open(key, frame, 0, signed, 0);
    }

    private void FillNonce(Ccm ccm, long asn)
    {
        Bytes.Write(ccm.Nonce, 0, 5, asn);
        Bytes.Write(ccm.Nonce, 5, 8, Source);
    }

    private static long ReadAddress(byte[] frame, int offset, bool isLong)
    {
        long address = 0;
        for (int at = offset + (isLong ? 7 : 1); at >= offset; at--)
        {
            address = (address << 8) | frame[at];
        }

        return address;
    }

    private static int WriteAddress(byte[] frame, int offset, long address, bool isLong)
    {
        for (int end = offset + (isLong ? 8 : 2); offset < end; address >>= 8)
        {
            frame[offset++] = (byte)address;
        }

        return offset;
    }
}
