using System.Security.Cryptography;
using System.Text;
using Org.BouncyCastle.Tls;
using Org.BouncyCastle.Tls.Crypto.Impl.BC;

namespace WirelessHart.Gateway.HartIp;

/// <summary>Both ends of TLS 1.2 and DTLS 1.2 with pre-shared keys, which .NET's own TLS does not offer.</summary>
internal static class PskTls
{
    /// <summary>The first byte of a handshake record. No version of HART-IP has this number.</summary>
    public const byte Handshake = 22;

    public const int HandshakeMilliseconds = 10_000;

    // Those that FieldComm Group's hipserver offers for pre-shared keys.
    private static readonly int[] Suites =
    [
        CipherSuite.TLS_PSK_WITH_AES_128_GCM_SHA256, CipherSuite.TLS_PSK_WITH_AES_128_CCM,
        CipherSuite.TLS_PSK_WITH_AES_128_CBC_SHA256,
    ];

    public static BcTlsCrypto Crypto { get; } = new();

    private static ProtocolVersion[] Versions(bool datagrams) =>
        (datagrams ? ProtocolVersion.DTLSv12 : ProtocolVersion.TLSv12).Only();

    public sealed class Server : PskTlsServer
    {
        private readonly KeyFinder _finder;
        private readonly bool _datagrams;

        public Server(IReadOnlyList<HostKey> keys, bool datagrams)
            : this(new KeyFinder(keys)) => _datagrams = datagrams;

        private Server(KeyFinder finder)
            : base(PskTls.Crypto, finder) => _finder = finder;

        /// <summary>Null until the handshake is complete.</summary>
        public HostKey? Key { get; private set; }

        public override bool IgnoreCorruptDtlsRecords => true;

        public int Suite() => m_context?.SecurityParameters?.CipherSuite ?? 0;

        public override int GetHandshakeTimeoutMillis() => HandshakeMilliseconds;

        public override void NotifyHandshakeComplete()
        {
            base.NotifyHandshakeComplete();
            Key = _finder.Offered;
        }

        protected override ProtocolVersion[] GetSupportedVersions() => Versions(_datagrams);

        protected override int[] GetSupportedCipherSuites() => Suites;

        protected override bool PreferLocalCipherSuites() => true;
    }

    public sealed class Client(HostKey key, bool datagrams, int patienceMilliseconds = HandshakeMilliseconds)
        : PskTlsClient(PskTls.Crypto, Encoding.UTF8.GetBytes(key.Identity), key.Secret)
    {
        public override bool IgnoreCorruptDtlsRecords => true;

        public int Suite() => m_context?.SecurityParameters?.CipherSuite ?? 0;

        public override int GetHandshakeTimeoutMillis() => patienceMilliseconds;

        protected override ProtocolVersion[] GetSupportedVersions() => Versions(datagrams);

        protected override int[] GetSupportedCipherSuites() => Suites;
    }

    private sealed class KeyFinder(IReadOnlyList<HostKey> keys) : TlsPskIdentityManager
    {
        public HostKey? Offered { get; private set; }

        public byte[]? GetHint() => null;

        // An unknown name fails as a wrong key does, so that nobody can try out names (RFC 4279 section 2). The library
        // wipes the array that it is given.
        public byte[] GetPsk(byte[] identity)
        {
            Offered = keys.FirstOrDefault(key => identity.AsSpan().SequenceEqual(Encoding.UTF8.GetBytes(key.Identity)));
            return [.. Offered?.Secret ?? RandomNumberGenerator.GetBytes(16)];
        }
    }
}
