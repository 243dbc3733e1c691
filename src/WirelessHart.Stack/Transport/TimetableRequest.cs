namespace WirelessHart.Stack.Transport;

/// <summary>What the node still has to ask of the manager for a timetable.</summary>
internal enum TimetableRequest
{
    Settled,

    /// <summary>What is wanted has not been asked for, or not been answered.</summary>
    Pending,

    /// <summary>The timetable is to be given back, and then asked for again.</summary>
    Renewing,
}
