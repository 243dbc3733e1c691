using System;
using System.Security.Cryptography;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Esp32.Ports;

/// <summary>
/// Stands in for nanoFramework's Aes class, whose native half nanoCLR for Linux lacks. The board's NativeAes finds it
/// first because they share a namespace. It enciphers with the managed AES, and stops the count while it does.
/// </summary>
internal sealed class Aes(CipherMode mode)
{
    private readonly IAesCipher _cipher = new ManagedAes().CreateCipher();

    /// <summary>Whether instructions are being counted, so that there is a count to stop.</summary>
    public static bool IsCounted { get; set; }

    public CipherMode Mode { get; } = mode;

    public byte[]? Key { get; set; }

    /// <summary>Taken to be zero, as NativeAes sets it.</summary>
    public byte[]? IV { get; set; }

    public byte[] Encrypt(byte[] data)
    {
        // The allocation and the choice of mode are counted, since the board pays for both.
        var result = new byte[data.Length];
        bool chained = Mode == CipherMode.CBC;
        if (IsCounted)
        {
            nanoFramework.Runtime.Native.GC.EnableGCMessages(false);
            Encipher(data, result, chained);
            Console.WriteLine("resume");
            nanoFramework.Runtime.Native.GC.EnableGCMessages(false);
        }
        else
        {
            Encipher(data, result, chained);
        }

        return result;
    }

    private void Encipher(byte[] data, byte[] result, bool chained)
    {
        Array.Copy(data, result, data.Length);
        _cipher.SetKey(Key!, 0);
        if (chained)
        {
            _cipher.EncryptCbc(result, result.Length);
        }
        else
        {
            _cipher.EncryptEcb(result, result.Length);
        }
    }
}
