using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network.Rigs;

/// <summary>
/// The far end of a session. It builds packets by SPEC-085 9.1.3.3, and shares only the cipher with the node.
/// </summary>
internal sealed class Peer(int nickname, string key)
{
    public readonly int Nickname = nickname;

    public string Key = key;

    /// <summary>The nonce counter of the last packet that it sent.</summary>
    public long Counter;

    /// <summary>The nonce counter of the last packet that it opened.</summary>
    public long Heard;

    /// <summary>The sequence number of its last request.</summary>
    public int Sequence;

    private readonly Ccm _ccm = new(4);
    private readonly IAesCipher _cipher = new ManagedAes().CreateCipher();

    /// <summary>The data of command 963 that open this session in the node.</summary>
    public string Session(int type = 0) =>
        Field(type, 1) + Field(Nickname, 2) + Field(Nickname, 2) + "000001" + Field(Counter, 4) + Key + "00";

    /// <summary>The transport byte of its next acknowledged request.</summary>
    public string NextRequest(int flags = 0x80) => Field(flags | (++Sequence & 0x1F), 1);

    /// <summary>Seals a TPDU behind a network header, under the next counter.</summary>
    public byte[] Seal(string header, string tpdu) =>
        Seal(header + "00", 1, ++Counter, "00" + Field(Counter, 4) + Field(Nickname, 8), tpdu);

    /// <summary>Seals a TPDU behind a header that ends with its security control byte.</summary>
    public byte[] Seal(string header, int counterLength, long counter, string nonce, string tpdu)
    {
        byte[] packet = Hex.Parse(header + Zeros(counterLength + 4) + tpdu);
        int ttl = packet[1], length = Hex.Parse(header).Length + counterLength + 4;
        packet[1] = 0;
        Prepare(nonce);
        _ccm.Seal(_cipher, packet, 0, length, packet.Length - length);
        packet[1] = (byte)ttl;
        Bytes.Write(packet, length - 4 - counterLength, counterLength, counter);
        System.Array.Copy(_ccm.Tag, 0, packet, length - 4, 4);
        return packet;
    }

    /// <summary>Returns the TPDU of a packet from the node, whose counter must be above the last one.</summary>
    public string Open(byte[] packet)
    {
        int addressLength = (packet[0] & 0x40) != 0 ? 8 : 2;
        int at = 8 + addressLength + (8 * ((packet[0] & 1) + ((packet[0] >> 1) & 1)));
        int counterLength = packet[at] == 1 ? 4 : 1, length = at + 1 + counterLength + 4;
        long counter = counterLength == 4 ? Bytes.Read(packet, at + 1, 4) : Heard + ((packet[at + 1] - Heard) & 0xFF);
        Assert.IsTrue(counter > Heard, "A nonce was used again.");
        Heard = counter;
        Prepare("00" + Field(counter, 4) + Field(Bytes.Read(packet, 8, addressLength), 8));
        System.Array.Copy(packet, length - 4, _ccm.Tag, 0, 4);
        System.Array.Clear(packet, at + 1, counterLength + 4);
        packet[1] = 0;
        Assert.IsTrue(_ccm.Open(_cipher, packet, 0, length, packet.Length - length), "The packet is not authentic.");
        return Hex.Format(packet, length, packet.Length - length);
    }

    private void Prepare(string nonce)
    {
        _cipher.SetKey(Hex.Parse(Key), 0);
        System.Array.Copy(Hex.Parse(nonce), _ccm.Nonce, Ccm.NonceLength);
    }
}
