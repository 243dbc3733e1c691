namespace WirelessHart.Device.Values;

/// <summary>The response codes that belong to particular commands, and that more than one handler gives.</summary>
internal static class CommandCode
{
    public const int UpdateFailure = 8;
    public const int CounterMismatch = 9;
    public const int InvalidCommand = 9;
    public const int InvalidDate = 9;
    public const int InvalidMessage = 9;
    public const int NoBandwidth = 9;
    public const int ProcessTooHigh = 9;
    public const int InvalidLockCode = 10;
    public const int ProcessTooLow = 10;
    public const int InvalidLoopMode = 12;
    public const int InvalidUnits = 12;
    public const int InvalidTrigger = 13;
    public const int SpanTooSmall = 14;
    public const int StatusMismatch = 14;
    public const int Truncated = 30;
}
