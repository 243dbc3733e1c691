using System;

namespace WirelessHart.Protocol.Serial;

/// <summary>Finds the good frames in a byte stream, however it is cut into pieces (Serial API Guide 4.2.2).</summary>
internal sealed class HdlcDecoder
{
    /// <summary>The guide's 128 bytes, read generously as not counting the API header and response code.</summary>
    public const int MaxFrameLength = 132;

    public readonly byte[] Frame = new byte[MaxFrameLength + HdlcEncoder.FcsLength];

    /// <summary>The length of the frame that the last <see cref="Read"/> completed, or zero.</summary>
    public int FrameLength;

    /// <summary>Frames that were damaged, aborted or too long.</summary>
    public int Dropped;

    private static readonly object BoxedFlag = HdlcEncoder.Flag;
    private static readonly object BoxedEscape = HdlcEncoder.Escape;

    private int _length;
    private bool _escaped;
    private bool _overflowed;

    /// <summary>Consumes bytes until a good frame ends or they run out, and returns where it stopped.</summary>
    public int Read(byte[] buffer, int offset, int end)
    {
        FrameLength = 0;

        // An opening flag ends nothing.
        if (offset < end && buffer[offset] == HdlcEncoder.Flag && _length == 0 && !_escaped && !_overflowed)
        {
            offset++;
        }

        while (offset < end && FrameLength == 0)
        {
            int flag = Find(BoxedFlag, buffer, offset, end);
            Append(buffer, offset, flag);
            if (flag == end)
            {
                return end;
            }

            Finish();
            offset = flag + 1;
        }

        return offset;
    }

    // On nanoCLR a native search and a native copy cost far less than a loop over the bytes.
    private static int Find(object value, byte[] buffer, int offset, int end)
    {
        int at = buffer[offset] == (byte)value ? offset : Array.IndexOf((Array)buffer, value, offset, end - offset);
        return at < 0 ? end : at;
    }

    private void Append(byte[] buffer, int offset, int end)
    {
        while (offset < end)
        {
            int count = _escaped ? 1 : Find(BoxedEscape, buffer, offset, end) - offset;
            if (count == 0)
            {
                _escaped = true;
                offset++;
                continue;
            }

            _overflowed |= count > Frame.Length - _length;
            if (!_overflowed)
            {
                Array.Copy(buffer, offset, Frame, _length, count);
                Frame[_length] = (byte)(_escaped ? buffer[offset] ^ HdlcEncoder.EscapeMask : buffer[offset]);
                _length += count;
            }

            _escaped = false;
            offset += count;
        }
    }

    private void Finish()
    {
        int content = _length - HdlcEncoder.FcsLength;
        if (content > 0 && !_escaped && !_overflowed
            && Bytes.ReadUInt16LittleEndian(Frame, content) == Crc16.Hdlc(Frame, 0, content))
        {
            FrameLength = content;
        }
        else if (_length > 0 || _overflowed)
        {
            Dropped++;
        }

        _length = 0;
        _escaped = _overflowed = false;
    }
}
