using System.Buffers.Binary;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Captures;

namespace WirelessHart.Simulation.Medium;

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

    /// <summary>Takes over <paramref name="stream"/>. Subscribe <see cref="Write"/> to the air.</summary>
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

    public void Write(AirFrame frame)
    {
        int length = TapLength + frame.Length + Dlpdu.CrcLength;
        _file.Write((uint)(frame.Start / Time.Second));
        _file.Write((uint)(frame.Start % Time.Second));
        _file.Write(length);
        _file.Write(length);

        _file.Write((ushort)0);
        _file.Write((ushort)TapLength);
        WriteField(LinkLayer.TapCrcType, 1, SixteenBitFcs);
        WriteField(LinkLayer.TapRss, 4, BitConverter.SingleToUInt32Bits((float)Math.Round(frame.Sender.BestLevel())));
        WriteField(LinkLayer.TapChannel, 3, Hopping.FirstChannel + frame.Channel);
        WriteField(LinkLayer.TapAsn, 8, AsnOf(frame));

        _file.Write(frame.Bytes);
        _file.Write((ushort)Crc16.Air(frame.Buffer, 0, frame.Length));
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

    private long AsnOf(in AirFrame frame)
    {
        long estimate = _anchorAsn + ((frame.Start - _anchorTime) / Time.Slot);
        if (!_header.Parse(frame.Buffer, frame.Length))
        {
            return estimate;
        }

        // The sequence number is the ASN's low byte, and so corrects the estimate.
        _anchorTime = frame.Start;
        _anchorAsn = _header is { Type: FrameType.Advertise, PayloadLength: >= Advertisement.AsnLength }
            ? Bytes.Read(frame.Buffer, _header.PayloadOffset, Advertisement.AsnLength)
            : estimate + (sbyte)(_header.Sequence - estimate);
        return _anchorAsn;
    }
}
