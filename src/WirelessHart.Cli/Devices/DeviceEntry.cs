using System.Text;
using WirelessHart.Cli.Usage;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Devices;

/// <summary>A device that can be reached: its long tag, which may be empty, and its unique id.</summary>
internal sealed record DeviceEntry(string Tag, long UniqueId, bool IsGateway = false)
{
    public string Id => $"{UniqueId:x10}";

    /// <summary>What to call it in a message.</summary>
    public string Name => Tag == "" ? Id : SafeText.OneLine(Tag);

    public string Role => IsGateway ? "gateway" : "device";

    /// <summary>Devices pad a long tag with zeros, and some hosts with spaces.</summary>
    public static string TagOf(ReadOnlySpan<byte> longTag) => Encoding.Latin1.GetString(longTag).TrimEnd('\0', ' ');

    /// <summary>
    /// Finds a device by its tag, else by its unique id, else by its tag in any case, else as "gateway".
    /// </summary>
    /// <exception cref="CommandException">None has that name, or several have.</exception>
    public static DeviceEntry Find(IReadOnlyList<DeviceEntry> devices, string name)
    {
        string Plain(string text) => Latin1.Compose(text).Replace('\u00A0', ' ').Trim();
        bool Same(string? first, string second) => second.Equals(first, StringComparison.OrdinalIgnoreCase);

        Func<DeviceEntry, bool>[] rules =
        [
            device => device.Tag == name && name != "", device => Same(HexText.Digits(name), device.Id),
            device => Same(Plain(device.Tag), Plain(name)) && device.Tag != "",
            device => device.IsGateway && Same(name, device.Role),
        ];
        return rules.Select(rule => devices.Where(rule).ToList()).FirstOrDefault(found => found.Count > 0) switch
        {
            [var only] => only,
            null => throw CommandException.Failed($"No device has the tag '{name}'. " + (devices.Count == 0
                ? "None is in reach."
                : $"There are {Choices.Of([.. devices.Select(each => each.Name)])}.")),
            var several => throw CommandException.Failed($"Several devices have the tag '{name}'. Name one by its "
                + $"unique id: {Choices.Of([.. several.Select(each => each.Id)])}."),
        };
    }
}
