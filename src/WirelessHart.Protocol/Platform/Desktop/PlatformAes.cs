using System;
using System.Security.Cryptography;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Platform.Desktop;

/// <summary>AES from the operating system's cryptography library.</summary>
internal sealed class PlatformAes : IAes
{
    public static readonly PlatformAes Instance = new();

    public IAesCipher CreateCipher() => new Cipher();

    public static IAesCipher WithKey(byte[] key)
    {
        var cipher = new Cipher();
        cipher.SetKey(key, 0);
        return cipher;
    }

    private sealed class Cipher : IAesCipher
    {
        private const int Block = 16;

        // The one-shot methods set up a native context on every call, which costs more than a frame's few blocks.
        private ICryptoTransform? _transform;

        private ICryptoTransform Transform =>
            _transform ?? throw new InvalidOperationException("The cipher has no key.");

        public void SetKey(byte[] key, int offset)
        {
            using var aes = Aes.Create();
            aes.Mode = CipherMode.ECB;
            aes.Padding = PaddingMode.None;
            _transform?.Dispose();
            _transform = aes.CreateEncryptor(key[offset..(offset + Block)], null);
        }

        public void EncryptEcb(byte[] blocks, int length) => Transform.TransformBlock(blocks, 0, length, blocks, 0);

        public void EncryptCbc(byte[] blocks, int length)
        {
            for (int at = 0; at < length; at += Block)
            {
                for (int index = at; at > 0 && index < at + Block; index++)
                {
                    blocks[index] ^= blocks[index - Block];
                }

                Transform.TransformBlock(blocks, at, Block, blocks, at);
            }
        }
    }
}
