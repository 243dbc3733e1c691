using WirelessHart.Cli.Usage;

namespace WirelessHart.Cli.Devices;

/// <summary>The settings that one command writes together, and the command that reads them.</summary>
/// <param name="Read">The number of the command that reads.</param>
/// <param name="Write">The number of the command that writes.</param>
/// <param name="From">Where the data of the write stand in the response to the read.</param>
/// <param name="Index">What both requests begin with, to choose one of several.</param>
internal sealed record SettingGroup(int Read, int Write, Range From, params byte[] Index);

/// <summary>A named field of a device's configuration, at its place in the data of its group.</summary>
internal sealed record Setting(string Name, SettingGroup Group, int At, Format Format)
{
    public static readonly SettingGroup BurstPeriods = new(105, 103, 14..22, 0);

    private static readonly SettingGroup Label = new(13, 18, ..21);
    private static readonly SettingGroup Range = new(15, 35, 2..11);

    /// <summary>In the order in which they are written: a range is meant in the units that are given with it.</summary>
    public static IReadOnlyList<Setting> All { get; } =
    [
        new("tag", new(20, 22, ..32), 0, Format.LongText),
        new("short-tag", Label, 0, Format.Packed(8)),
        new("descriptor", Label, 6, Format.Packed(16)),
        new("date", Label, 18, Format.Date),
        new("message", new(12, 17, ..24), 0, Format.Packed(32)),
        new("process-unit", new(520, 521, ..32), 0, Format.LongText),
        new("assembly-number", new(16, 19, ..3), 0, Format.Whole(3, 0xFFFFFF)),
        new("polling-address", new(7, 6, ..2), 0, Format.Whole(1, 63)),
        new("units", new(1, 44, ..1), 0, Format.Units),
        new("upper-range", Range, 1, Format.Real),
        new("lower-range", Range, 5, Format.Real),
        new("damping", new(15, 34, 11..15), 0, Format.Real),
        new("update-rate", BurstPeriods, 0, Format.Period),
    ];

    /// <summary>Its name in JSON.</summary>
    public string Key => string.Concat(
        Name.Split('-').Select((word, index) => index == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]));

    /// <summary>Finds a setting however its name is spelt: in any case, with or without dashes.</summary>
    /// <exception cref="CommandException">There is none.</exception>
    public static Setting Named(string name, params string[] others)
    {
        string key = string.Concat(name.Where(char.IsLetter)).ToLowerInvariant();
        return All.FirstOrDefault(setting => setting.Name.Replace("-", "") == (key == "longtag" ? "tag" : key))
            ?? throw CommandException.BadInput($"There is no field '{name}'. Choose from "
                + $"{string.Join(", ", others.Concat(All.Select(each => each.Name)))}.");
    }

    public byte[] In(byte[] groupData) => groupData[At..(At + Format.Size)];
}
