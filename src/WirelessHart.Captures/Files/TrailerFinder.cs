using System.Buffers.Binary;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Captures.Files;

/// <summary>
/// Finds out from one sniffer's frames whether they end in a CRC, a radio's status bytes or nothing. Sniffers often
/// choose the wrong link type, so the file's word only breaks a tie.
/// </summary>
internal sealed class TrailerFinder(Trailer declared)
{
    // A lead of this many frames settles a question, and no more than MostHeld frames wait for that.
    private const int Lead = 4;
    private const int MostHeld = 256;
    private const int CrcOkFlag = 0x80;

    private readonly Dlpdu _header = new();
    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly IAesCipher _wellKnownKey = PlatformAes.WithKey(Dlpdu.WellKnownKey);

    // Each balance counts the frames that speak for a thing, less those that speak against it.
    private long _trailerBalance;
    private long _crcBalance;
    private bool _flagMisleads;

    private bool IsSettled => _trailerBalance <= -Lead || (_trailerBalance >= Lead && Math.Abs(_crcBalance) >= Lead);

    /// <summary>Takes the trailers off. An error in the file passes through after the last whole frame.</summary>
    public static IEnumerable<CapturedFrame> Strip(IEnumerable<SniffedFrame> frames)
    {
        Dictionary<(int, Trailer), TrailerFinder> finders = [];
        Queue<(CapturedFrame Frame, TrailerFinder? Finder)> held = [];
        InvalidDataException? failure = null;
        using IEnumerator<SniffedFrame> source = frames.GetEnumerator();
        for (bool more = true; more;)
        {
            more = ReadOne();
            while (held.TryPeek(out var next) && (!more || held.Count > MostHeld || next.Finder?.IsSettled != false))
            {
                held.Dequeue();
                yield return next.Finder?.Strip(next.Frame) ?? next.Frame;
            }
        }

        if (failure != null)
        {
            throw failure;
        }

        bool ReadOne()
        {
            try
            {
                if (!source.MoveNext())
                {
                    return false;
                }
            }
            catch (InvalidDataException error)
            {
                failure = error;
                return false;
            }

            (CapturedFrame frame, Trailer trailer, int sniffer) = source.Current;
            TrailerFinder? finder = null;
            if (trailer != Trailer.Removed && !finders.TryGetValue((sniffer, trailer), out finder))
            {
                finder = finders[(sniffer, trailer)] = new TrailerFinder(trailer);
            }

            finder?.Weigh(frame.Bytes);
            held.Enqueue((frame, finder));
            return true;
        }
    }

    public static bool EndsInCrc(byte[] bytes) => bytes.Length > Dlpdu.CrcLength
        && Crc16.Air(bytes, 0, bytes.Length - Dlpdu.CrcLength)
            == BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(^Dlpdu.CrcLength));

    private void Weigh(byte[] bytes)
    {
        if (EndsInCrc(bytes))
        {
            _trailerBalance++;
            _crcBalance++;
        }
        else if (EndsAt(bytes, bytes.Length))
        {
            _trailerBalance--;
        }
        else if (EndsAt(bytes, bytes.Length - Dlpdu.CrcLength))
        {
            _trailerBalance++;
            _crcBalance--;

            // Some radios put link quality where the flag would be. A frame with a right MIC gives them away.
            _flagMisleads |= _header.Type == FrameType.Advertise && (bytes[^1] & CrcOkFlag) == 0;
        }
    }

    // Three types of frame have a fixed length, and an advertisement's MIC can be checked without any secret.
    private bool EndsAt(byte[] bytes, int length) => _header.Parse(bytes, length) && _header.Type switch
    {
        FrameType.Ack => _header.PayloadLength == Dlpdu.AckPayloadLength,
        FrameType.KeepAlive or FrameType.Disconnect => _header.PayloadLength == 0,
        FrameType.Advertise => _header.PayloadLength >= Advertisement.AsnLength && _header.IsAuthentic(
            bytes, Bytes.Read(bytes, _header.PayloadOffset, Advertisement.AsnLength), _ccm, _wellKnownKey),
        _ => false,
    };

    private CapturedFrame Strip(CapturedFrame frame)
    {
        byte[] bytes = frame.Bytes;
        if (bytes.Length < Dlpdu.CrcLength || _trailerBalance < 0 || (_trailerBalance == 0 && declared == Trailer.None))
        {
            return frame;
        }

        bool isStatus = _crcBalance < 0 || (_crcBalance == 0 && declared == Trailer.Status);
        bool sound = EndsInCrc(bytes) || (isStatus && (_flagMisleads || (bytes[^1] & CrcOkFlag) != 0));
        return frame with { Bytes = bytes[..^Dlpdu.CrcLength], CrcOk = sound };
    }
}
