using WirelessHart.Device.Values;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Security;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Fuzz;

/// <summary>
/// The wire formats. The first byte chooses one. What parses must come out the same when it is written and read
/// again, and a stream must give the same however it is cut into pieces.
/// </summary>
internal sealed class WireTarget : FuzzTarget
{
    private static readonly (Action<byte[]> Check, string Seed)[] Formats =
    [
        (Hdlc, "7E 02 01 00 0E 7D5E 7D5D 7E"),
        (RadioMessages, "A5 00 0007 F8 05 05 0000001000 00000000 A5 02 0000 FD 00000000"),
        (Frame, "41 88 10 CD04 0100 0200 3F 0102030405 00000000"),
        (Packet, "05 20 1000 0100 0002 F980 0003 0004 0005 FFFF FFFF 00 07 00000000 80 0000 0309 00"),
        (Advertised, "0000001000 11 0F FF7F 0100 01 07 0064 02 0003 41 0004 02"),
        (WiredFrames, "FFFFFFFFFF 82 A0FF000001 01 00 DD FFFF 02 80 00 00 82"),
        (HartIp, "01 00 00 00 0001 000D 01 00007530 01 00 03 00 0002 000D 02 80 00 00 82"),
        (Join, "0000 0D 00 FE E0FF 05 07 01 01 0C 08 000001 0014 02 00 41 0313 07 00 00 01 01 0001 C4"),
    ];

    public override IEnumerable<byte[]> Seeds() =>
        Formats.Select((format, index) => (byte[])[(byte)index, .. Hex(format.Seed)]);

    public override void Run(byte[] input)
    {
        if (input.Length > 0)
        {
            Formats[input[0] % Formats.Length].Check(input[1..]);
        }
    }

    private static void RequireSameInPieces(byte[] bytes, Func<IEnumerable<byte[]>, IEnumerable<string>> read) =>
        Require(read([bytes]).SequenceEqual(read(bytes.Chunk(1 + (bytes.Length % 5)))), "pieces make no difference");

    private static IAesCipher Key()
    {
        IAesCipher cipher = ProcessorAes.Fastest.CreateCipher();
        cipher.SetKey(Dlpdu.WellKnownKey, 0);
        return cipher;
    }

    private static void Hdlc(byte[] bytes)
    {
        static IEnumerable<string> Read(IEnumerable<byte[]> pieces)
        {
            var decoder = new HdlcDecoder();
            foreach (byte[] piece in pieces)
            {
                for (int at = 0; at < piece.Length;)
                {
                    at = decoder.Read(piece, at, piece.Length);
                    if (decoder.FrameLength > 0)
                    {
                        yield return Convert.ToHexString(decoder.Frame, 0, decoder.FrameLength);
                    }
                }
            }
        }

        RequireSameInPieces(bytes, Read);
        if (Math.Min(bytes.Length, HdlcDecoder.MaxFrameLength) is > 0 and var length)
        {
            var line = new Line();
            new HdlcEncoder(line).Send(bytes, length);
            Require(
                Read([bytes, [.. line.Written]]).LastOrDefault() == Convert.ToHexString(bytes, 0, length),
                "a frame is found after any noise");
        }
    }

    private static void RadioMessages(byte[] bytes)
    {
        static IEnumerable<string> Read(IEnumerable<byte[]> pieces)
        {
            var decoder = new RadioLinkDecoder(new ZeroCrc());
            foreach (byte[] piece in pieces)
            {
                for (int at = 0; at < piece.Length;)
                {
                    int taken = decoder.Feed(piece, at, piece.Length - at, 0);
                    Require(taken > 0, "the decoder takes more bytes");
                    for (at += taken; decoder.Next();)
                    {
                        yield return Convert.ToHexString(decoder.Buffer, RadioLink.HeaderLength, decoder.PayloadLength);
                    }
                }
            }
        }

        RequireSameInPieces(bytes, Read);
        var line = new Line();
        var channel = new RadioLinkChannel(line, new ZeroCrc(), Time.Second);
        if (channel.BeginRecord(RecordType.Arm, bytes.Length))
        {
            channel.Outgoing.Copy(bytes);
            channel.EndRecord();
            channel.Flush(0);
            Require(
                Read([[.. line.Written]]).Single()[2..] == $"{bytes.Length:X2}{Convert.ToHexString(bytes)}",
                "a record is read as it was written");
        }
    }

    private static void Frame(byte[] bytes)
    {
        Dlpdu first = new(), second = new();
        if (!first.Parse(bytes, bytes.Length))
        {
            return;
        }

        var ccm = new Ccm(Ccm.MicLength);
        byte[] frame = new byte[bytes.Length];
        first.Emit(frame, bytes, first.PayloadOffset);
        Require(
            second.Parse(frame, first.Sign(frame, 1, ccm, Key())) && second.IsAuthentic(frame, 1, ccm, Key()),
            "a signed frame is authentic");

        // The two highest bits of the specifier are reserved.
        bytes[first.PayloadOffset - 1] &= 0x3F;
        Require(frame.AsSpan(..^Ccm.MicLength).SequenceEqual(bytes.AsSpan(..^Ccm.MicLength)), "a frame is kept");
    }

    private static void Packet(byte[] bytes)
    {
        static string Fields(Npdu header) => $"{header.Ttl} {header.AsnSnippet} {header.GraphId} {header.Destination} "
            + $"{header.LongDestination} {header.Source} {header.LongSource} {header.Proxy} {header.JoinKeyed} "
            + $"{header.Counter} {string.Join(' ', header.Route[..header.RouteLength])}";

        Npdu first = new(), second = new();
        if (bytes.Length > Dlpdu.MaxPayload || !first.Parse(bytes, bytes.Length))
        {
            return;
        }

        var ccm = new Ccm(Ccm.MicLength);
        byte[] tpdu = bytes[first.HeaderLength..], packet = new byte[first.EmittedHeaderLength + tpdu.Length];
        byte[] work = [.. bytes];
        Require(
            first.Open(work, work.Length, ccm, Key()) || work.AsSpan().SequenceEqual(bytes),
            "a packet that does not open is left as it was");
        int length = first.Seal(packet, tpdu, 0, tpdu.Length, ccm, Key());
        Require(second.Parse(packet, length) && Fields(second) == Fields(first), "a header is kept");
        Require(
            second.Open(packet, length, ccm, Key()) && packet.AsSpan(second.HeaderLength).SequenceEqual(tpdu),
            "a sealed packet opens");
    }

    private static void Advertised(byte[] bytes)
    {
        static string? Fields(Advertisement read, byte[] payload) => !read.Parse(payload, 0, payload.Length) ? null
            : $"{read.Asn} {read.SecurityLevel} {read.JoinPriority} {read.ChannelMap} {read.GraphId}"
                + string.Concat(Enumerable.Range(0, read.LinkCount).Select(link =>
                    (read.SuperframeId(link), read.SuperframeSize(link), read.Slot(link), read.ChannelOffset(link),
                        read.JoinerTransmits(link))));

        var advertisement = new Advertisement();
        if (Fields(advertisement, bytes) is { } fields)
        {
            var payload = new ByteWriter(Dlpdu.MaxPayload);
            advertisement.Emit(payload);
            Require(Fields(new Advertisement(), payload.ToArray()) == fields, "an advertisement is kept");
        }
    }

    // The instrument and the gateway each have a reader of their own.
    private static void WiredFrames(byte[] bytes)
    {
        var reader = new WiredFrameReader();
        foreach (byte character in bytes)
        {
            if (reader.Take(character))
            {
                HartFrame? frame = HartFrame.Parse(reader.Frame, checkByte: true);
                Require(
                    (frame?.Target, frame?.Command, frame?.Data.Length, frame?.IsDamaged)
                        == (reader.Address, reader.Command, reader.Count, reader.Errors != 0),
                    "both readers find the same frame");
            }
        }

        if (HartFrame.Parse(bytes, checkByte: false) is { } parsed)
        {
            Require(
                bytes.AsSpan().TrimStart((byte)WiredFrameReader.Preamble).StartsWith(parsed.Emit(checkByte: false)),
                "a wired frame is kept");
        }
    }

    private static void HartIp(byte[] bytes)
    {
        RequireSameInPieces(bytes, pieces =>
        {
            var splitter = new MessageSplitter();
            return pieces.SelectMany(piece => splitter.Feed(piece)).Select(each => Convert.ToHexString(each.Emit()));
        });
        if (HartIpMessage.Parse(bytes) is { } message)
        {
            // The high half of the type is reserved.
            bytes[1] &= 0x0F;
            Require(bytes.AsSpan().StartsWith(message.Emit()), "a HART-IP message is kept");
        }
    }

    private static void Join(byte[] bytes) => Require(
        new JoinRequest(1, 1, new CommandReader().Start(bytes, 0, bytes.Length)).Neighbors.Count <= bytes.Length / 3,
        "each neighbour stands in the request");
}
