using System;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Radio;

/// <summary>Finds the whole radio-link messages in a byte stream, with no managed loop over their bytes.</summary>
internal sealed class RadioLinkDecoder(ICrc32 crc)
{
    // A message is written in one piece, so a pause inside one means that bytes were lost.
    private const long LongestPause = 20 * Time.Millisecond;

    /// <summary>Holds the current message at its start.</summary>
    public readonly byte[] Buffer = new byte[RadioLink.MaxMessage];

    public MessageKind Kind;
    public int PayloadLength;

    /// <summary>How often bytes had to be thrown away.</summary>
    public int Errors;

    private readonly byte[] _acknowledgements = RadioLinkEncoder.BuildAcknowledgements(crc);
    private int _count;
    private int _consumed;
    private long _lastBytesAt;

    /// <summary>
    /// Takes as many bytes as there is room for, and returns how many. Call <see cref="Next"/> until false.
    /// </summary>
    public int Feed(byte[] bytes, int offset, int count, long now)
    {
        int held = _count;
        if (held > 0 && now - _lastBytesAt > LongestPause)
        {
            Errors++;
            held = 0;
        }

        if (count > RadioLink.MaxMessage - held)
        {
            count = RadioLink.MaxMessage - held;
        }

        Array.Copy(bytes, offset, Buffer, held, count);
        _count = held + count;
        _lastBytesAt = now;
        return count;
    }

    /// <summary>
    /// Takes bytes that are exactly one good message, as most pieces are, for less than <see cref="Feed"/> and
    /// <see cref="Next"/> cost. If it returns false it has taken nothing, and the bytes go to those two.
    /// </summary>
    public bool TakeWhole(byte[] bytes, int offset, int count)
    {
        if (_count != 0 || count is < RadioLinkEncoder.BareLength or > RadioLink.MaxMessage)
        {
            return false;
        }

        byte[] buffer = Buffer;
        Array.Copy(bytes, offset, buffer, 0, count);
        Kind = (MessageKind)(buffer[1] >> 4);
        PayloadLength = count - RadioLinkEncoder.BareLength;
        if (count == RadioLinkEncoder.BareLength)
        {
            return IsAcknowledgement(buffer);
        }

        // The checksum vouches for the header too, whose own check only serves to find a message's start.
        count -= RadioLink.ChecksumLength;
        return ((buffer[2] << 8) | buffer[3]) == count - RadioLink.HeaderLength
            && Bytes.ReadInt32(buffer, count) == crc.Compute(buffer, 0, count);
    }

    public bool Next()
    {
        // The usual case: the bytes ended with the last message.
        if (_count == _consumed)
        {
            _count = _consumed = 0;
            return false;
        }

        byte[] buffer = Buffer;
        while (true)
        {
            if (_consumed > 0)
            {
                _count -= _consumed;
                Array.Copy(buffer, _count > 0 ? _consumed : 0, buffer, 0, _count);
                _consumed = 0;
            }

            if (_count < RadioLink.HeaderLength)
            {
                return false;
            }

            int length = PayloadLength = (buffer[2] << 8) | buffer[3];
            if (length == 0 && _count >= RadioLinkEncoder.BareLength && IsAcknowledgement(buffer))
            {
                Kind = MessageKind.Records;
                _consumed = RadioLinkEncoder.BareLength;
                return true;
            }

            if (buffer[0] == RadioLink.Start && (buffer[1] ^ buffer[2] ^ buffer[3] ^ buffer[4]) == 0xFF
                && length <= RadioLink.MaxPayload)
            {
                int end = RadioLink.HeaderLength + length;
                if (_count < end + RadioLink.ChecksumLength)
                {
                    return false;
                }

                if (Bytes.ReadInt32(buffer, end) == crc.Compute(buffer, 0, end))
                {
                    Kind = (MessageKind)(buffer[1] >> 4);
                    _consumed = end + RadioLink.ChecksumLength;
                    return true;
                }
            }

            Errors++;
            int next = Array.IndexOf((Array)buffer, (object)RadioLink.Start, 1, _count - 1);
            _consumed = next < 0 ? _count : next;
        }
    }

    // The start byte and one word make up the whole of a bare message.
    private bool IsAcknowledgement(byte[] buffer) =>
        buffer[0] == RadioLink.Start && BitConverter.ToInt64(buffer, 1) == BitConverter.ToInt64(
            _acknowledgements, ((buffer[1] % RadioLinkEncoder.Acknowledgements) * RadioLinkEncoder.BareLength) + 1);
}
