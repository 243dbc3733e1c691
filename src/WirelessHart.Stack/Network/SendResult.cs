namespace WirelessHart.Stack.Network;

/// <summary>Whether a packet was queued, or why not.</summary>
internal enum SendResult
{
    Queued,
    NoSession,
    NoRoute,
    TooLong,

    /// <summary>The queue is full, or the pipe has a request open.</summary>
    NoRoom,

    /// <summary>The timetable's bandwidth is used up for now.</summary>
    OverQuota,

    /// <summary>A response that answers no open request.</summary>
    NoRequest,
}
