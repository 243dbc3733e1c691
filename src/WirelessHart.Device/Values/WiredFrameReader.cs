using WirelessHart.Protocol;

namespace WirelessHart.Device.Values;

/// <summary>Finds token-passing frames in a stream of characters (SPEC-085 Figure 13).</summary>
internal sealed class WiredFrameReader
{
    // The delimiter.
    public const int LongAddress = 0x80;
    public const int TypeMask = 0x07;
    public const int Burst = 1;
    public const int Request = 2;
    public const int Response = 6;

    // The first byte of an address.
    public const int PrimaryMaster = 0x80;
    public const int BurstMode = 0x40;

    public const int Preamble = 0xFF;

    private const int CheckByteError = 0x08;
    private const int LeastPreambles = 2;

    /// <summary>From the delimiter to the check byte.</summary>
    public readonly byte[] Frame = new byte[1 + 5 + 3 + 2 + 255 + 1];

    /// <summary>Where the data start. The command and the byte count come just before.</summary>
    public int DataAt;

    /// <summary>The communication errors of the frame.</summary>
    public int Errors;

    private int _length;
    private int _preambles;
    private int _check;

    public bool IsIdle => _length == 0 && _preambles == 0;

    public bool IsLong => (Frame[0] & LongAddress) != 0;

    public int AddressLength => IsLong ? 5 : 1;

    public bool HasExpansion => DataAt != AddressLength + 3;

    public int Command => Frame[DataAt - 2];

    public int Count => Frame[DataAt - 1];

    /// <summary>The address without its two flags.</summary>
    public long Address => IsLong ? Bytes.Read(Frame, 1, 5) & 0x3FFFFFFFFF : Frame[1] & 0x3F;

    public void Reset() => _length = _preambles = 0;

    /// <summary>
    /// Notes an error. Until its byte count has come whole, a frame cannot be trusted enough to be answered.
    /// </summary>
    public void Fault(int errors)
    {
        Errors |= errors;
        if (_length == 0 || _length < DataAt)
        {
            Reset();
        }
    }

    /// <summary>Returns true when the character ends a frame.</summary>
    public bool Take(int character)
    {
        if (_length == 0)
        {
            bool begins = _preambles >= LeastPreambles && (character & TypeMask) is Burst or Request or Response;
            _preambles = character == Preamble ? LeastPreambles - (_preambles == 0 ? 1 : 0) : 0;
            if (!begins)
            {
                return false;
            }

            Errors = _check = 0;
            DataAt = ((character & LongAddress) != 0 ? 8 : 4) + ((character >> 5) & 3);
        }

        Frame[_length++] = (byte)character;
        _check ^= character;
        if (_length <= DataAt || _length <= DataAt + Count)
        {
            return false;
        }

        Errors |= _check == 0 ? 0 : CheckByteError;
        Reset();
        return true;
    }
}
