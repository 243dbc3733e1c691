using System.Text.Json.Nodes;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Protocol;

/// <summary>Frames sent by real SmartMesh devices, against the fields that another decoder found in them.</summary>
[TestClass]
public class CapturedFrameTests
{
    private readonly Ccm _ccm = new(Ccm.MicLength);

    [TestMethod]
    public void EveryFrameParsesAuthenticatesAndEncodesToTheSameBytes()
    {
        JsonArray frames = Vectors()["frames"]!.AsArray();
        Assert.HasCount(197, frames);
        int advertisements = 0, packets = 0;
        foreach (JsonNode vector in frames.OfType<JsonNode>())
        {
            byte[] air = HexOf(vector["hex"]);
            Dlpdu frame = CheckFrame(vector, air);
            byte[] payload = air[frame.PayloadOffset..][..frame.PayloadLength];
            if (frame.Type == FrameType.Advertise)
            {
                advertisements++;
                payload = CheckAdvertisement(vector["advertise"]!, payload);
            }
            else if (frame.Type == FrameType.Data)
            {
                packets++;
                payload = CheckPacket(vector["npdu"]!, vector["transport"]!, payload);
            }

            var again = new byte[air.Length];
            frame.Emit(again, payload, 0);
            int length = frame.Sign(again, (long)vector["asn"]!, _ccm, Key(vector["dll"]!));
            Bytes.WriteUInt16LittleEndian(again, length, Crc16.Air(again, 0, length));
            Assert.AreEqual(Convert.ToHexString(air), Convert.ToHexString(again), (string)vector["id"]!);
        }

        Assert.AreEqual(frames.Count(vector => vector!["advertise"] != null), advertisements);
        Assert.AreEqual(frames.Count(vector => vector!["npdu"] != null), packets);
    }

    [TestMethod]
    public void AnotherVendorsJoinResponseAuthenticates()
    {
        JsonNode vector = Vectors()["uncertainOrigin"]![0]!;
        byte[] bytes = HexOf(vector["hexWithoutCrc"]);
        var frame = new Dlpdu();
        Assert.IsTrue(frame.Parse(bytes, bytes.Length));
        Assert.AreEqual(Address(vector["dst"]), frame.Destination);
        Assert.IsTrue(frame.IsAuthentic(bytes, (long)vector["asn"]!, _ccm, Cipher(Dlpdu.WellKnownKey)));
    }

    private Dlpdu CheckFrame(JsonNode vector, byte[] air)
    {
        JsonNode expected = vector["dll"]!;
        int length = air.Length - Dlpdu.CrcLength;
        long asn = (long)vector["asn"]!;
        var frame = new Dlpdu();
        Assert.AreEqual(Crc16.Air(air, 0, length), Bytes.ReadUInt16LittleEndian(air, length));
        Assert.IsTrue(frame.Parse(air, length));
        Assert.AreEqual(
            ((int)expected["sequence"]!, (int)expected["networkId"]!, Address(expected["dst"]),
            Address(expected["src"])),
            (frame.Sequence, frame.NetworkId, frame.Destination, frame.Source));
        Assert.AreEqual(Letters(vector["type"]), frame.Type.ToString(), ignoreCase: true);
        Assert.AreEqual(Letters(expected["priority"]), frame.Priority.ToString(), ignoreCase: true);
        Assert.AreEqual((bool)expected["networkKeyUsed"]!, frame.UsesNetworkKey);
        Assert.IsFalse(frame.IsAuthentic(air, asn + 256, _ccm, Key(expected)));
        Assert.IsTrue(frame.IsAuthentic(air, asn, _ccm, Key(expected)));
        CollectionAssert.AreEqual(HexOf(expected["nonce"]), _ccm.Nonce);
        return frame;
    }

    private static byte[] CheckAdvertisement(JsonNode expected, byte[] payload)
    {
        var parsed = new Advertisement();
        Assert.IsTrue(parsed.Parse(payload, 0, payload.Length));
        Assert.AreEqual(
            ((long)expected["asn"]!, (int)expected["joinPriority"]!, (int)expected["channelMap"]!,
            (int)expected["graphId"]!),
            (parsed.Asn, parsed.JoinPriority, parsed.ChannelMap, parsed.GraphId));
        var links = from superframe in expected["superframes"]!.AsArray()
                    from link in superframe!["links"]!.AsArray()
                    select ((int)superframe["id"]!, (int)superframe["slots"]!, (int)link["slot"]!,
                        (int)link["channelOffset"]!, (bool)link["joinerTransmits"]!);
        CollectionAssert.AreEqual(
            links.ToList(),
            Enumerable.Range(0, parsed.LinkCount).Select(link =>
                (parsed.SuperframeId(link), parsed.SuperframeSize(link), parsed.Slot(link), parsed.ChannelOffset(link),
                    parsed.JoinerTransmits(link))).ToList());

        var output = new ByteWriter(Dlpdu.MaxPayload);
        parsed.Emit(output);
        return output.ToArray();
    }

    private byte[] CheckPacket(JsonNode expected, JsonNode transport, byte[] packet)
    {
        var header = new Npdu();
        Assert.IsTrue(header.Parse(packet, packet.Length));
        Assert.AreEqual(
            ((int)expected["ttl"]!, (int)expected["asnSnippet"]!, (int)expected["graphId"]!, Address(expected["dst"]),
            Address(expected["src"]), (long)expected["counterField"]!),
            (header.Ttl, header.AsnSnippet, header.GraphId, header.Destination, header.Source, header.Counter));
        Assert.IsTrue(header.Open(packet, packet.Length, _ccm, Key(expected)));
        CollectionAssert.AreEqual(HexOf(expected["nonce"]), _ccm.Nonce);
        byte[] tpdu = packet[header.HeaderLength..];
        CollectionAssert.AreEqual(HexOf(expected["plaintext"]), tpdu);
        Assert.AreEqual((int)transport["sequence"]!, tpdu[0] & Tpdu.SequenceMask);

        // A sensor's own payload need not consist of commands.
        CommandReader commands = new CommandReader().Start(tpdu, Tpdu.HeaderLength, tpdu.Length - Tpdu.HeaderLength);
        foreach (JsonNode? command in transport["commands"]?.AsArray() ?? [])
        {
            Assert.IsTrue(commands.MoveNext());
            Assert.AreEqual((int)command!["number"]!, commands.Number);
            byte[] code = command["responseCode"] is { } value ? [(byte)value] : [];
            CollectionAssert.AreEqual(
                (byte[])[.. code, .. HexOf(command["data"])], tpdu[commands.Offset..][..commands.Length]);
        }

        var again = new byte[packet.Length];
        Assert.AreEqual(packet.Length, header.Seal(again, tpdu, 0, tpdu.Length, _ccm, Key(expected)));
        return again;
    }

    private static JsonNode Vectors() => JsonNode.Parse(File.ReadAllText(Repository.Vector("air-frames.json")))!;

    private static byte[] HexOf(JsonNode? text) => Convert.FromHexString((string)text!);

    private static long Address(JsonNode? text) => Convert.ToInt64((string)text!, 16);

    private static string Letters(JsonNode? text) => string.Concat(((string)text!).Where(char.IsLetter));

    private static IAesCipher Key(JsonNode layer) => Cipher(HexOf(layer["key"]));

    private static IAesCipher Cipher(byte[] key)
    {
        IAesCipher cipher = new ManagedAes().CreateCipher();
        cipher.SetKey(key, 0);
        return cipher;
    }
}
