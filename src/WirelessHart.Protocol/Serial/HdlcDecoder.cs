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

    private int _length;
    private bool _escaped;
    private bool _overflowed;

    /// <summary>Consumes bytes until a good frame ends or they run out, and returns where it stopped.</summary>
    public int Read(byte[] buffer, int offset, int end)
    {
        byte[] frame = Frame;
        int length = _length;
        bool escaped = _escaped;
        FrameLength = 0;
        while (offset < end)
        {
            int value = buffer[offset++];
            if (value == HdlcEncoder.Flag)
            {
                Finish(length, escaped);
                length = 0;
                escaped = false;
                if (FrameLength > 0)
                {
                    break;
                }
            }
            else if (value == HdlcEncoder.Escape && !escaped)
            {
                escaped = true;
            }
            else if (length < frame.Length)
            {
                frame[length++] = (byte)(escaped ? value ^ HdlcEncoder.EscapeMask : value);
                escaped = false;
            }
            else
            {
                _overflowed = true;
            }
        }

        _length = length;
        _escaped = escaped;
        return offset;
    }

    private void Finish(int length, bool aborted)
    {
        int content = length - HdlcEncoder.FcsLength;
        if (content > 0 && !aborted && !_overflowed
            && Bytes.ReadUInt16LittleEndian(Frame, content) == Crc16.Hdlc(Frame, 0, content))
        {
            FrameLength = content;
        }
        else if (length > 0)
        {
            Dropped++;
        }

        _overflowed = false;
    }
}
