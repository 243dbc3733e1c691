using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Security;

/// <summary>
/// AES-128 (FIPS-197) in managed code, for a runtime that has no native one. It uses look-up tables, so its timing
/// depends on the data wherever there is a data cache.
/// </summary>
public sealed class ManagedAes : IAes
{
    private readonly AesTables _tables = new();

    /// <inheritdoc/>
    public IAesCipher CreateCipher() => new ManagedAesCipher(_tables);
}
