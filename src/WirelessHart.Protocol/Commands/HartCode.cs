namespace WirelessHart.Protocol.Commands;

/// <summary>The HART response codes that mean the same in every command. Others stand beside their command.</summary>
internal static class HartCode
{
    public const int Success = 0;
    public const int InvalidSelection = 2;
    public const int TooLarge = 3;
    public const int TooSmall = 4;
    public const int TooFewDataBytes = 5;
    public const int DeviceSpecificError = 6;
    public const int WriteProtected = 7;

    /// <summary>A warning; every wireless command that has code 8 gives it this meaning.</summary>
    public const int SetToNearestValue = 8;

    public const int AccessRestricted = 16;
    public const int Busy = 32;
    public const int DelayedResponseInitiated = 33;
    public const int DelayedResponseRunning = 34;
    public const int DelayedResponseDead = 35;
    public const int DelayedResponseConflict = 36;
    public const int PayloadTooLong = 60;
    public const int NoBuffer = 61;
    public const int NoAlarmBuffer = 62;
    public const int PriorityTooLow = 63;
    public const int NotImplemented = 64;

    /// <summary>Whether the command was carried out. Only then does its response hold data.</summary>
    public static bool IsSuccessOrWarning(int code) =>
        code is Success or 8 or 14 or (>= 24 and <= 27) or 30 or 31 or (>= 96 and <= 127);
}
