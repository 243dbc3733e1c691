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

    private int _count;
    private int _consumed;
    private long _lastBytesAt;

    /// <summary>
    /// Takes as many bytes as there is room for, and returns how many. Call <see cref="Next"/> until false.
    /// </summary>
    public int Feed(byte[] bytes, int offset, int count, long now)
    {
        if (_count > 0 && now - _lastBytesAt > LongestPause)
        {
            Errors++;
            _count = 0;
        }

        _lastBytesAt = now;
        int taken = count < RadioLink.MaxMessage - _count ? count : RadioLink.MaxMessage - _count;
        Array.Copy(bytes, offset, Buffer, _count, taken);
        _count += taken;
        return taken;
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

            PayloadLength = (buffer[2] << 8) | buffer[3];
            int end = RadioLink.HeaderLength + PayloadLength;
            if (buffer[0] == RadioLink.Start && (buffer[1] ^ buffer[2] ^ buffer[3] ^ buffer[4]) == 0xFF
                && PayloadLength <= RadioLink.MaxPayload)
            {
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
}
