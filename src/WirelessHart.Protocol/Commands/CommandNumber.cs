namespace WirelessHart.Protocol.Commands;

/// <summary>The numbers of the commands that more than their own handler refers to.</summary>
internal static class CommandNumber
{
    public const int ReadUniqueIdentifier = 0;
    public const int ReadDeviceVariables = 9;
    public const int ReadLongTag = 20;
    public const int AcknowledgeEvent = 119;
    public const int WriteJoinKey = 768;
    public const int RequestActiveAdvertising = 770;
    public const int ForceJoinMode = 771;
    public const int ReadJoinMode = 772;
    public const int WriteNetworkId = 773;
    public const int ReadCapabilities = 777;
    public const int ReportDeviceHealth = 779;
    public const int ReportNeighborHealth = 780;
    public const int ReportNeighborSignalLevels = 787;
    public const int PathFailed = 788;
    public const int SourceRouteFailed = 789;
    public const int GraphRouteFailed = 790;
    public const int TransportFailed = 791;
    public const int WriteTimeMapping = 793;
    public const int WriteTimer = 795;
    public const int RequestTimetable = 799;
    public const int DeleteTimetable = 801;
    public const int WriteCcaMode = 805;
    public const int ReadTimeToLive = 808;
    public const int WriteJoinPriority = 811;
    public const int RequestSession = 823;
    public const int Disconnect = 960;
    public const int WriteNetworkKey = 961;
    public const int WriteNickname = 962;
    public const int WriteSession = 963;
    public const int DeleteSession = 964;
    public const int WriteSuperframe = 965;
    public const int DeleteSuperframe = 966;
    public const int AddLink = 967;
    public const int DeleteLink = 968;
    public const int AddGraphEdge = 969;
    public const int DeleteGraphEdge = 970;
    public const int WriteNeighborFlags = 971;
    public const int WriteTimetable = 973;
    public const int WriteRoute = 974;
    public const int WriteSourceRoute = 976;
    public const int ReadModuleRevision = 64512;

    /// <summary>Marks the rest of a packet as an application's own data (Serial API Guide 5.13).</summary>
    public const int RawData = 0xFC12;

    /// <summary>The commands of the radio module, as opposed to those of the instrument (SPEC-085 9.2.1.3).</summary>
    public static bool IsWireless(int number) =>
        number is (>= 768 and <= 1023) or (>= ReadModuleRevision and <= 64765 and not RawData);
}
