using WirelessHart.Protocol.Ports;

namespace WirelessHart.Handheld;

/// <summary>What a handheld needs: its radio module, and the network that it is to join or to form.</summary>
internal sealed record HandheldPorts(IUart Radio, IAes Aes, IRandom Random, int NetworkId, byte[] JoinKey);

/// <summary>
/// A handheld that talks to one device (SPEC-085 6.2.2.7). Like the firmware it owns no thread or clock: call
/// <see cref="Poll"/> after every other call, and at the deadline that it returns.
/// </summary>
internal interface IHandheld
{
    const string RadioModule = "the radio module";

    /// <summary>What it is waiting for, in words; null once the device can be asked.</summary>
    string? Awaited { get; }

    /// <summary>Why the device cannot be reached, once that is certain.</summary>
    string? Failure { get; }

    void OnRadioBytes(byte[] buffer, int offset, int count, long now);

    long Poll(long now);

    /// <summary>The callback gets two status bytes and the responses, or null if the device did not answer.</summary>
    void Ask(byte[] commands, Action<byte[]?> done);

    /// <summary>Lets the device go, and calls back when it knows that or cannot be told.</summary>
    void Leave(Action done);
}
