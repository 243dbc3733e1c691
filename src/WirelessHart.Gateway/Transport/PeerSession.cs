using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Gateway.Transport;

/// <summary>The manager's or the gateway's end of a session with one device.</summary>
internal sealed class PeerSession
{
    private readonly IAes _aes;

    public PeerSession(IAes aes, int peer, byte[] key)
    {
        _aes = aes;
        Peer = peer;
        Cipher = WithKey(aes, key);
        Window.Reset(0);
    }

    /// <summary>The nickname of this end.</summary>
    public int Peer { get; }

    public IAesCipher Cipher { get; private set; }

    /// <summary>The key that is being written, or the one it replaced: packets may arrive under either.</summary>
    public IAesCipher? OtherCipher { get; private set; }

    public ReplayWindow Window { get; } = new();

    /// <summary>The counter of the last packet sent.</summary>
    public long Counter { get; set; }

    public bool IsDueForRenewal { get; set; }

    /// <summary>The last response to a request of the device's, which a repeat gets again.</summary>
    public byte[]? LastResponse { get; set; }

    public static IAesCipher WithKey(IAes aes, byte[] key)
    {
        IAesCipher cipher = aes.CreateCipher();
        cipher.SetKey(key, 0);
        return cipher;
    }

    public void BeginRenewal(byte[] key)
    {
        IsDueForRenewal = false;
        OtherCipher = WithKey(_aes, key);
    }

    public void FinishRenewal(bool accepted) => (Cipher, OtherCipher) = accepted ? (OtherCipher ?? Cipher, Cipher) : (Cipher, null);
}
