using WirelessHart.Protocol.Air;

namespace WirelessHart.Device.Values;

/// <summary>The masters for which an instrument keeps status flags, locks and delayed responses apart.</summary>
internal static class Masters
{
    public const int Primary = 0;
    public const int Secondary = 1;
    public const int Gateway = 2;
    public const int Manager = 3;
    public const int Peer = 4;
    public const int Count = 5;

    /// <summary>A set with a bit for each.</summary>
    public const int All = (1 << Count) - 1;

    public static int Of(int nickname) =>
        nickname == Nickname.Gateway ? Gateway : nickname == Nickname.Manager ? Manager : Peer;
}

/// <summary>Common Table 34.</summary>
internal static class VariableCode
{
    public const int BatteryLife = 243;
    public const int PercentOfRange = 244;
    public const int LoopCurrent = 245;
    public const int Primary = 246;
    public const int Quaternary = 249;

    /// <summary>Also the "not used" of every other enumeration.</summary>
    public const int NotUsed = 250;
    public const int None = 251;

    // The response codes with which the newer commands refuse a variable.
    public const int NoSuchVariable = 17;
    public const int InvalidUnits = 18;
    public const int NotAllowed = 19;
}

/// <summary>The status byte of a device variable: quality in the top two bits, then the limit it has reached.</summary>
internal static class VariableStatus
{
    public const int Bad = 0x00;
    public const int Poor = 0x40;
    public const int Good = 0xC0;
    public const int LowLimited = 0x10;
    public const int HighLimited = 0x20;
    public const int Constant = 0x30;
    public const int NotUsed = Bad | Constant;
    public const int FamilyBits = 0x07;
}

/// <summary>The status bits that the library itself raises, numbered as in SPEC-151 Table 5.</summary>
internal static class StatusIndex
{
    public const int PrimaryOutOfLimits = 0;
    public const int OtherOutOfLimits = 1;
    public const int LoopSaturated = 2;
    public const int LoopFixed = 3;
    public const int Malfunction = 7;
    public const int ExtendedStatus = 56;
    public const int VariableAlert = 57;
    public const int VariableSimulated = 72;
    public const int StorageDefect = 73;
    public const int Locked = 79;
    public const int StatusSimulated = 80;
    public const int EventOverflow = 82;
    public const int ChannelSaturated = 88;
    public const int SubDeviceListChanged = 96;
    public const int DuplicateMaster = 97;
    public const int DuplicateSubDevices = 99;
    public const int CapacityDenied = 104;
    public const int BandwidthPending = 106;
    public const int BlockTransferPending = 107;
    public const int ChannelFixed = 112;
    public const int Count = 120;
}

/// <summary>The codes of command 71 (Common Table 18).</summary>
internal static class LockCode
{
    public const int Unlocked = 0;
    public const int Temporary = 1;
    public const int AgainstAll = 3;
}
