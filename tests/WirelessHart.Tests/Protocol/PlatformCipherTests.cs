using System.Security.Cryptography;
using CsCheck;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Protocol;

[TestClass]
public class PlatformCipherTests
{
    private static readonly IAes[] Ciphers = [new ManagedAes(), PlatformAes.Instance];

    [TestMethod]
    public void BothCiphersAgreeWithThePlatformOnRandomInput() =>
        Gen.Select(Gen.Byte.Array[16], Gen.Int[1, 11].SelectMany(blocks => Gen.Byte.Array[16 * blocks])).Holds(input =>
        {
            (byte[] key, byte[] plain) = input;
            using var platform = Aes.Create();
            platform.Key = key;
            foreach (IAesCipher cipher in Ciphers.Select(aes => aes.CreateCipher()))
            {
                byte[] ecb = [.. plain], cbc = [.. plain];
                cipher.SetKey(key, 0);
                cipher.EncryptEcb(ecb, ecb.Length);
                cipher.EncryptCbc(cbc, cbc.Length);
                CollectionAssert.AreEqual(platform.EncryptEcb(plain, PaddingMode.None), ecb);
                CollectionAssert.AreEqual(
                    platform.EncryptCbc(plain, new byte[16], PaddingMode.None)[^16..], cbc[^16..]);
            }
        });

    [TestMethod]
    public void CcmAgreesWithThePlatformForEverySplitOfAFrame()
    {
        if (!AesCcm.IsSupported)
        {
            throw Missing.Because(".NET has no AES-CCM to compare with on this system. It has one on Linux.");
        }

        Gen.Select(Gen.Byte.Array[16], Gen.Byte.Array[13], Gen.Byte.Array[127]).Holds(
            input =>
            {
                (byte[] key, byte[] nonce, byte[] plain) = input;
                using var platform = new AesCcm(key);
                var ccm = new Ccm(Ccm.MicLength);
                nonce.CopyTo(ccm.Nonce, 0);
                for (int header = 0; header <= plain.Length; header++)
                {
                    byte[] ours = [.. plain], theirs = [.. plain], tag = new byte[Ccm.MicLength];
                    ccm.Seal(PlatformAes.WithKey(key), ours, 0, header, plain.Length - header);
                    platform.Encrypt(nonce, plain.AsSpan(header), theirs.AsSpan(header), tag, plain.AsSpan(0, header));
                    CollectionAssert.AreEqual(theirs, ours);
                    CollectionAssert.AreEqual(tag, ccm.Tag);
                }
            },
            cases: 10);
    }
}
