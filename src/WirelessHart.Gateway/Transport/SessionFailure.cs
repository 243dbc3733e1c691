namespace WirelessHart.Gateway.Transport;

/// <summary>Why a session with a device can serve no longer.</summary>
internal enum SessionFailure
{
    /// <summary>A request of the manager has had all its attempts.</summary>
    NoAnswer,

    /// <summary>Its last nonce has been used.</summary>
    CounterSpent,
}
