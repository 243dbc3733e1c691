namespace WirelessHart.Protocol.Commands;

/// <summary>The values of HART's common tables and of command 0 that more than one project needs.</summary>
internal static class CommonTable
{
    public const int HartRevision = 7;
    public const int Preambles = 5;

    /// <summary>Table 10, physical signalling.</summary>
    public const int WirelessSignalling = 4;

    /// <summary>Table 49: the highest reason for deleting a timetable.</summary>
    public const int LastReason = 2;

    /// <summary>Table 57, device profiles.</summary>
    public const int WirelessProcessDevice = 129;
    public const int WirelessProcessAdapter = 141;

    // Table 61, join modes.
    public const int DoNotJoin = 0;
    public const int JoinNow = 1;
    public const int JoinAtStart = 2;
}
