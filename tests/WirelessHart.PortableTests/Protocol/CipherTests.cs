using System;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.PortableTests.Protocol;

[TestClass]
public class CipherTests
{
    private const string RfcKey = "C0C1C2C3C4C5C6C7C8C9CACBCCCDCECF";

    [TestMethod]
    public void AesGivesFips197AppendixB() =>
        AssertBlock("2B7E151628AED2A6ABF7158809CF4F3C", "3243F6A8885A308D313198A2E0370734",
            "3925841D02DC09FBDC118597196A0B32");

    [TestMethod]
    public void AesGivesFips197AppendixC1() =>
        AssertBlock("000102030405060708090A0B0C0D0E0F", "00112233445566778899AABBCCDDEEFF",
            "69C4E0D86A7B0430D8CDB78070B4C55A");

    [TestMethod]
    public void CcmGivesRfc3610Vector1() =>
        AssertPacket(
            "00000003020100A0A1A2A3A4A5", 8, "588C979A61C663D2F066D0C2C0F989806D5F6B61DAC384", "17E8D12CFDF926E0");

    [TestMethod]
    public void CcmGivesRfc3610Vector2() =>
        AssertPacket(
            "00000004030201A0A1A2A3A4A5", 8, "72C91A36E135F8CF291CA894085C87E3CC15C439C9E43A3B", "A091D56E10400916");

    [TestMethod]
    public void CcmGivesRfc3610Vector3() =>
        AssertPacket(
            "00000005040302A0A1A2A3A4A5", 8, "51B1E5F44A197D1DA46B0F8E2D282AE871E838BB64DA859657", "4ADAA76FBD9FB0C5");

    [TestMethod]
    public void CcmGivesRfc3610Vector4() =>
        AssertPacket("00000006050403A0A1A2A3A4A5", 12, "A28C6865939A9A79FAAA5C4C2A9D4A91CDAC8C", "96C861B9C9E61EF1");

    [TestMethod]
    public void CcmGivesRfc3610Vector7() =>
        AssertPacket(
            "00000009080706A0A1A2A3A4A5", 8, "0135D1B2C95F41D5D1D4FEC185D166B8094E999DFED96C", "048C56602C97ACBB7490");

    [TestMethod]
    public void CcmLeavesAForgedPacketAsItWas()
    {
        var ccm = new Ccm(Ccm.MicLength);
        byte[] packet = Counting(20);
        ccm.Seal(Cipher(RfcKey), packet, 0, 8, 12);
        packet[0] ^= 1;
        string forged = Hex.Format(packet, 0, packet.Length);

        Assert.IsFalse(ccm.Open(Cipher(RfcKey), packet, 0, 8, 12));
        Hex.AssertEqual(forged, packet);
    }

    private static void AssertBlock(string key, string plain, string expected)
    {
        byte[] block = Hex.Parse(plain);
        Cipher(key).EncryptEcb(block, block.Length);
        Hex.AssertEqual(expected, block);
    }

    // The RFC's packets count up from zero.
    private static void AssertPacket(string nonce, int headerLength, string enciphered, string tag)
    {
        int messageLength = enciphered.Length / 2;
        byte[] packet = Counting(headerLength + messageLength);
        string plain = Hex.Format(packet, 0, packet.Length);
        var ccm = new Ccm(tag.Length / 2);
        Array.Copy(Hex.Parse(nonce), ccm.Nonce, Ccm.NonceLength);

        ccm.Seal(Cipher(RfcKey), packet, 0, headerLength, messageLength);
        Hex.AssertEqual(enciphered, packet, headerLength, messageLength);
        Hex.AssertEqual(tag, ccm.Tag);

        Assert.IsTrue(ccm.Open(Cipher(RfcKey), packet, 0, headerLength, messageLength));
        Hex.AssertEqual(plain, packet);
    }

    private static IAesCipher Cipher(string key)
    {
        IAesCipher cipher = new ManagedAes().CreateCipher();
        cipher.SetKey(Hex.Parse(key), 0);
        return cipher;
    }

    private static byte[] Counting(int length)
    {
        var bytes = new byte[length];
        for (int index = 0; index < length; index++)
        {
            bytes[index] = (byte)index;
        }

        return bytes;
    }
}
