namespace WirelessHart.Gateway.Transport;

/// <summary>Why a session with a device can serve no longer.</summary>
internal enum SessionFailure
{
    /// <summary>A request of the manager has had all its attempts.</summary>
    NoAnswer,

    /// <summary>The gateway's requests have long failed, although the manager's may not.</summary>
    OutOfStep,

    /// <summary>Its last nonce has been used.</summary>
    CounterSpent,
}
