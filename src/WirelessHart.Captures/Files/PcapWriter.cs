using System.Buffers.Binary;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Captures.Files;

/// <summary>
/// Writes air traffic as classic pcap with the IEEE 802.15.4 TAP header. Like a sniffer, it learns the ASN from
/// advertisements. Time 0 is power-on.
/// </summary>
internal sealed class PcapWriter : IDisposable
{
    private const int TapLength = 40;
    private const int SixteenBitFcs = 1;

    private readonly BinaryWriter _file;
    private readonly Dlpdu _header = new();
    private long _anchorAsn;
    private long _anchorTime;

    /// <summary>Takes over <paramref name="stream"/>.</summary>
    public PcapWriter(Stream stream)
    {
        _file = new BinaryWriter(stream);
        _file.Write(CaptureReader.MicrosecondMagic);
        _file.Write((ushort)2);
        _file.Write((ushort)4);
        _file.Write(0L);
        _file.Write((int)ushort.MaxValue);
        _file.Write(LinkLayer.Tap);
    }

    /// <summary>Appends a frame, and gives it its CRC.</summary>
    /// <param name="start">When its preamble began.</param>
    /// <param name="channel">The channel's index, from 0.</param>
    /// <param name="level">Its signal level in dBm.</param>
    /// <param name="frame">Holds the frame from its first byte.</param>
    /// <param name="length">Its length without the CRC.</param>
    public void Write(long start, int channel, double level, byte[] frame, int length)
    {
        int recordLength = TapLength + length + Dlpdu.CrcLength;
        _file.Write((uint)(start / Time.Second));
        _file.Write((uint)(start % Time.Second));
        _file.Write(recordLength);
        _file.Write(recordLength);

        _file.Write((ushort)0);
        _file.Write((ushort)TapLength);
        WriteField(LinkLayer.TapCrcType, 1, SixteenBitFcs);
        WriteField(LinkLayer.TapRss, 4, BitConverter.SingleToUInt32Bits((float)Math.Round(level)));
        WriteField(LinkLayer.TapChannel, 3, Hopping.FirstChannel + channel);
        WriteField(LinkLayer.TapAsn, 8, AsnOf(start, frame, length));

        _file.Write(frame, 0, length);
        _file.Write((ushort)Crc16.Air(frame, 0, length));
    }

    public void Flush() => _file.Flush();

    public void Dispose() => _file.Dispose();

    // Values are little-endian and padded to four bytes.
    private void WriteField(ushort type, ushort length, long value)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        _file.Write(type);
        _file.Write(length);
        _file.Write(bytes[..((length + 3) & ~3)]);
    }

    private long AsnOf(long start, byte[] frame, int length)
    {
        long estimate = _anchorAsn + ((start - _anchorTime) / Time.Slot);
        if (!_header.Parse(frame, length))
        {
            return estimate;
        }

        // The sequence number is the ASN's low byte, and so corrects the estimate.
        _anchorTime = start;
        _anchorAsn = _header is { Type: FrameType.Advertise, PayloadLength: >= Advertisement.AsnLength }
            ? Bytes.Read(frame, _header.PayloadOffset, Advertisement.AsnLength)
            : estimate + (sbyte)(_header.Sequence - estimate);
        return _anchorAsn;
    }
}
