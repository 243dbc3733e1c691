using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Ports;
using X86 = System.Runtime.Intrinsics.X86.Aes;

namespace WirelessHart.Simulation.Hardware;

/// <summary>
/// AES-128 on the x86 instructions. For a frame's few blocks, the way into the platform's library costs many times
/// what the cipher does.
/// </summary>
internal sealed class ProcessorAes : IAes
{
    /// <summary>This where the processor has the instructions, and otherwise the platform's library.</summary>
    public static readonly IAes Fastest = X86.IsSupported ? new ProcessorAes() : PlatformAes.Instance;

    public IAesCipher CreateCipher() => new Cipher();

    private sealed class Cipher : IAesCipher
    {
        private const int Rounds = 10;

        private readonly Vector128<byte>[] _roundKeys = new Vector128<byte>[Rounds + 1];

        // The key expansion of FIPS 197, section 5.2, on little-endian words.
        public void SetKey(byte[] key, int offset)
        {
            ReadOnlySpan<byte> roundConstants = [0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80, 0x1B, 0x36];
            _roundKeys[0] = Vector128.Create(key, offset);
            Span<uint> words = MemoryMarshal.Cast<Vector128<byte>, uint>(_roundKeys.AsSpan());
            for (int at = 4; at < words.Length; at++)
            {
                words[at] = words[at - 4] ^ (at % 4 != 0
                    ? words[at - 1]
                    : X86.KeygenAssist(_roundKeys[(at / 4) - 1], 0).AsUInt32()[3] ^ roundConstants[(at / 4) - 1]);
            }
        }

        public void EncryptEcb(byte[] blocks, int length)
        {
            foreach (ref Vector128<byte> block in MemoryMarshal.Cast<byte, Vector128<byte>>(blocks.AsSpan(0, length)))
            {
                block = Encrypt(block);
            }
        }

        public void EncryptCbc(byte[] blocks, int length)
        {
            Vector128<byte> chain = Vector128<byte>.Zero;
            foreach (ref Vector128<byte> block in MemoryMarshal.Cast<byte, Vector128<byte>>(blocks.AsSpan(0, length)))
            {
                block = chain = Encrypt(block ^ chain);
            }
        }

        private Vector128<byte> Encrypt(Vector128<byte> block)
        {
            Vector128<byte>[] keys = _roundKeys;
            block ^= keys[0];
            for (int round = 1; round < Rounds; round++)
            {
                block = X86.Encrypt(block, keys[round]);
            }

            return X86.EncryptLast(block, keys[Rounds]);
        }
    }
}
