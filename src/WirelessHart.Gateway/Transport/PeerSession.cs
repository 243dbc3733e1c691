using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Gateway.Transport;

/// <summary>The manager's or the gateway's end of a session with one device.</summary>
internal sealed class PeerSession
{
    // Twice the age at which motes discard a packet (SPEC-155 7.90).
    private const long OldKeyLife = 600 * Time.Second;

    private readonly IAes _aes;
    private IAesCipher? _otherCipher;
    private long _otherCipherEnd;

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

    /// <summary>The key that is being written, or for a while the one it replaced.</summary>
    public IAesCipher? OtherCipherAt(long now) => now < _otherCipherEnd ? _otherCipher : null;

    public void BeginRenewal(byte[] key)
    {
        IsDueForRenewal = false;
        (_otherCipher, _otherCipherEnd) = (WithKey(_aes, key), Time.Never);
    }

    /// <summary>
    /// Call with the device's answer, or sooner with its first packet under the new key: the answer may be held up for
    /// longer than the device keeps the old one.
    /// </summary>
    public void FinishRenewal(bool accepted, long now)
    {
        if (_otherCipherEnd == Time.Never)
        {
            (Cipher, _otherCipher) = accepted ? (_otherCipher!, Cipher) : (Cipher, null);
            _otherCipherEnd = now + OldKeyLife;
        }
    }
}
