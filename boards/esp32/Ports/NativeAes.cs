using System;
using System.Security.Cryptography;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>The AES of the nanoFramework image. Its ciphers share two engines, so use them on one thread.</summary>
internal sealed class NativeAes : IAes
{
    private const int BlockLength = 16;

    private readonly Aes _ecb = new(CipherMode.ECB);
    private readonly Aes _cbc = new(CipherMode.CBC) { IV = new byte[BlockLength] };

    public IAesCipher CreateCipher() => new Cipher(this);

    private sealed class Cipher(NativeAes engines) : IAesCipher
    {
        private readonly byte[] _key = new byte[BlockLength];

        public void SetKey(byte[] key, int offset) => Array.Copy(key, offset, _key, 0, BlockLength);

        public void EncryptEcb(byte[] blocks, int length) => Encrypt(engines._ecb, blocks, length);

        public void EncryptCbc(byte[] blocks, int length) => Encrypt(engines._cbc, blocks, length);

        // The engine takes only whole arrays, and returns a new one.
        private void Encrypt(Aes engine, byte[] blocks, int length)
        {
            var whole = new byte[length];
            Array.Copy(blocks, 0, whole, 0, length);
            engine.Key = _key;
            Array.Copy(engine.Encrypt(whole), 0, blocks, 0, length);
        }
    }
}
