namespace WirelessHart.Gateway.Host;

/// <summary>
/// Which publications one client has asked for with command 533: the same kinds from every device, or kinds for each.
/// The flags are those of FieldComm Group's hipserver.
/// </summary>
internal sealed class Subscriptions
{
    /// <summary>The address that stands for every device.</summary>
    public const long Everyone = 0;

    private const int ProcessData = 0x0001;
    private const int Events = 0x0002;
    private const int Status = 0x0004;
    private const int Configuration = 0x0008;
    private const int NetworkStatistics = 0x0100;
    private const int WirelessHealth = 0x0200;
    private const int DeviceSpecific = 0x8000;

    private readonly Dictionary<long, int> _flags = [];

    /// <summary>Whether the client has ever sent command 533.</summary>
    public bool AreInUse { get; private set; }

    public bool CoverEveryone => FlagsOf(Everyone) != 0;

    public int FlagsOf(long uniqueId) => _flags.GetValueOrDefault(uniqueId & HartFrame.AddressMask);

    /// <summary>Flags for <see cref="Everyone"/> replace all that were there.</summary>
    public void Write(long uniqueId, int flags)
    {
        if (uniqueId == Everyone)
        {
            _flags.Clear();
        }

        (_flags[uniqueId & HartFrame.AddressMask], AreInUse) = (flags, true);
    }

    public bool Cover(long uniqueId, int number) => ((FlagsOf(Everyone) | FlagsOf(uniqueId)) & KindOf(number)) != 0;

    // Whatever else a device publishes, such as a trend, counts as process data.
    private static int KindOf(int number) => number switch
    {
        119 => Events,
        48 => Status,
        38 => Configuration,
        846 => NetworkStatistics,
        >= 768 and <= 1023 => WirelessHealth,
        (>= 122 and <= 253) or >= 64512 => DeviceSpecific,
        _ => ProcessData,
    };
}
