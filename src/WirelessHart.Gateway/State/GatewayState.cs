using System.Text;
using System.Text.Json.Serialization;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Gateway.State;

/// <summary>Common Table 56.</summary>
internal enum AccessMode
{
    Open,
    Whitelist,
    Blacklist,
    BothLists,
    Lockdown,
    Quarantine,
}

/// <summary>Common Table 80.</summary>
internal enum JoinKeyMode
{
    OwnKeys,
    CommonKey,
    WellKnownKey,
}

/// <summary>
/// All that a gateway remembers. The names of these properties are the format of its file, which docs/storage.md
/// describes. Every <c>long</c> is an address or a unique id.
/// </summary>
internal sealed class GatewayState
{
    public const int CurrentVersion = 1;
    public const int TagLength = 32;
    public const int LeastRetries = 2;
    public const int MostRetries = 5;

    public required int Version { get; init; }

    public int? DeviceId { get; set; }

    /// <summary>The id and the channels with which the network starts next.</summary>
    public int? NetworkId { get; set; }

    public int ChannelMap { get; set; } = Hopping.AllChannels;

    /// <summary>The common join key.</summary>
    public byte[]? JoinKey { get; set; }

    // Command 861 writes this mode, and command 821 the next.
    public JoinKeyMode JoinKeyMode { get; set; } = JoinKeyMode.CommonKey;

    public AccessMode AccessMode { get; set; }

    public Dictionary<long, byte[]> JoinKeys { get; init; } = [];

    /// <summary>Keys that were sent to a device, and that it has not confirmed. It may join with either.</summary>
    public Dictionary<long, byte[]> UnconfirmedJoinKeys { get; init; } = [];

    /// <summary>By long address, where the other tables go by unique id.</summary>
    public Dictionary<long, JoinRecord> Joins { get; init; } = [];

    public SortedSet<long> Whitelist { get; init; } = [];

    public SortedSet<long> Blacklist { get; init; } = [];

    /// <summary>The devices that have been let in, whether they are here now or not.</summary>
    public SortedSet<long> NetworkList { get; init; } = [];

    // Command 842 writes these flags, and command 845 the two values that follow.
    public Dictionary<long, int> SchedulingFlags { get; init; } = [];

    public int OptimizationFlags { get; set; }

    public int RequestsPerTenSeconds { get; set; } = 1;

    // Commands 853 and 854 write the next two.
    public float StaleTimerPercent { get; set; } = 100;

    public int StaleCountSetpoint { get; set; } = 3;

    // Commands 87 and 88 write the next two.
    public int MasterMode { get; set; } = 1;

    public int Retries { get; set; } = 3;

    public int ChangeCounter { get; set; }

    /// <summary>The code of a lock (command 71) that outlasts its session, or 0.</summary>
    public int Lock { get; set; }

    // The next eight are as their commands carry them: 7, 12, 13, 16, 20, 512, 520 and 776.
    public byte[] LoopConfiguration { get; init; } = new byte[2];

    public byte[] Message { get; init; } = PackedSpaces(32);

    public byte[] TagDescriptorDate { get; init; } = FactoryLabel();

    public byte[] AssemblyNumber { get; init; } = new byte[3];

    public byte[] LongTag { get; init; } = Encoding.Latin1.GetBytes("whart-gateway".PadRight(TagLength, '\0'));

    public byte[] Country { get; init; } = [(byte)' ', (byte)' ', 0];

    public byte[] ProcessUnitTag { get; init; } = new byte[TagLength];

    public byte[] NetworkTag { get; init; } = new byte[TagLength];

    // Commands 530 and 531 write the assignments, 102 to 109 the bursts, and 116 to 118 the events.
    public List<Assignment> Assignments { get; init; } = [];

    public Dictionary<int, BurstSettings> Bursts { get; init; } = [];

    /// <summary>The device that each event notification is mapped to.</summary>
    public Dictionary<int, long> EventSources { get; init; } = [];

    /// <summary>
    /// The settings of the event notifications that are the gateway's own. Null until one is written.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<int, EventSettings>? Events { get; set; }

    /// <summary>The unique id under which a long address last joined, or else the one that it ends in.</summary>
    public long IdOf(long longAddress) =>
        Joins.GetValueOrDefault(longAddress)?.UniqueId ?? longAddress & Nickname.UniqueIdMask;

    /// <summary>Whether every value is one that the gateway could have written.</summary>
    public bool IsSound() =>
        DeviceId is null or (>= 0 and <= 0xFFFFFF) && NetworkId is null or (>= 0 and < 0xFFFF)
        && ChannelMap is > 0 and <= Hopping.AllChannels && Enum.IsDefined(JoinKeyMode) && Enum.IsDefined(AccessMode)
        && JoinKey is null or { Length: Ccm.KeyLength }
        && JoinKeys.Values.Concat(UnconfirmedJoinKeys.Values).All(key => key is { Length: Ccm.KeyLength })
        && Joins.Values.All(join => join != null) && StaleTimerPercent >= 0
        && Retries is >= LeastRetries and <= MostRetries
        && (LoopConfiguration.Length, Message.Length, TagDescriptorDate.Length) == (2, 24, 21)
        && (AssemblyNumber.Length, Country.Length) == (3, 3)
        && (LongTag.Length, ProcessUnitTag.Length, NetworkTag.Length) == (TagLength, TagLength, TagLength)
        && Assignments.TrueForAll(entry => entry is { LongTag.Length: TagLength })
        && Bursts.Values.All(burst => burst != null && burst.IsSound())
        && (Events ?? []).Values.All(settings => settings != null && settings.IsSound());

    private static byte[] PackedSpaces(int characters)
    {
        var packed = new byte[characters * 3 / 4];
        Fields.Pack("", packed, 0, characters);
        return packed;
    }

    private static byte[] FactoryLabel()
    {
        var label = new byte[21];
        IdentityCommands.PresetLabel(label, 0, "GATEWAY");
        return label;
    }
}

/// <summary>The last join request accepted from a long address.</summary>
internal sealed record JoinRecord(long UniqueId, uint Counter);
