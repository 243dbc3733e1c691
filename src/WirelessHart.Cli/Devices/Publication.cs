using System.Globalization;
using System.Text.Json.Nodes;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Devices;

/// <summary>A response, or raw data, that a device published, with the time in UTC at which it arrived.</summary>
internal sealed record Publication(DateTime Time, DeviceEntry Device, Explanation Response)
{
    public const string CsvHeader = "time,tag,id,command,code,name,value,units,quality";

    public static string Stamp(DateTime time) =>
        time.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <summary>What every message about a device begins with.</summary>
    public static JsonObject Heading(DateTime time, DeviceEntry device) =>
        new() { ["time"] = Stamp(time), ["tag"] = device.Tag, ["id"] = device.Id };

    public JsonObject Json() => Response.AddTo(Heading(Time, Device));

    public string Line()
    {
        List<string> parts = [.. Response.Content.Select(part => $"{part.Name}: {part.Value}")];
        return string.Join("  ", (string[])
        [
            Stamp(Time), Device.Name,
            .. Response.Values.Count > 0 ? [] : new[] { $"{Response.Number} {Response.Name}" },
            .. Response.Reply.Code == 0 ? [] : new[] { $"[{Response.Reply.Code} {Response.Meaning}]" },
            .. Response.IsRaw || parts.Count == 0 ? new[] { $"data: {Response.Data}" } : [], .. parts,
        ]);
    }

    /// <summary>
    /// A row for each value. What has none gets a row with its bytes, and one more if those are text.
    /// </summary>
    public IEnumerable<string> CsvRows()
    {
        string Row(string name, string value, string units = "", string? quality = null) => string.Join(
            ',', Stamp(Time), Cell(Device.Tag), Cell(Device.Id), Response.Number, Response.Reply.Code, name, value,
            Cell(units), quality);

        return Response.Values.Count > 0
            ? Response.Values.Select(value =>
                Row(value.Name, value.Value?.ToString(CultureInfo.InvariantCulture) ?? "", value.Units, value.Quality))
            : Response.Text is { } text ? [Row("data", $"0x{Response.Data}"), Row("text", Cell(text))]
            : [Row("data", $"0x{Response.Data}")];
    }

    private static string Cell(string text)
    {
        text = Spreadsheet.Guard(SafeText.OneLine(text));
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
