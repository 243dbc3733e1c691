using System.Text.Json;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Simulation.Sites;

/// <summary>What the bench uses of the JSON object on a K7 file's first line.</summary>
/// <param name="NodeCount">How many nodes took part, or 0 if that is not stated.</param>
/// <param name="Start">When the measurements began, in microseconds.</param>
internal sealed record K7Header(int NodeCount, long? Start)
{
    /// <exception cref="FormatException">The line is no such object, or has more nodes than allowed.</exception>
    public static K7Header Parse(string line, int mostNodes)
    {
        JsonElement header = ObjectIn(line) ?? ObjectIn(Unquoted(line)) ?? throw new FormatException(
            "a K7 file starts with a JSON object on one line, such as {\"node_count\": 50}.");
        string count = Field(header, "node_count") ?? "0";
        return K7Cell.Number(count) is var nodes and >= 0 && nodes <= mostNodes && double.IsInteger(nodes)
            ? new K7Header(
                (int)nodes, Field(header, "start_date") is { } start ? K7Cell.Time("start_date", start) : null)
            : throw K7Cell.Wrong("node_count", $"a whole number up to the limit of {mostNodes}", count);
    }

    private static string? Field(JsonElement header, string name) =>
        header.TryGetProperty(name, out JsonElement value) && value.ToString().Trim() is var text
        && !K7Cell.IsEmpty(text) ? text : null;

    // A spreadsheet cuts the object into cells at its commas, and quotes each.
    private static string Unquoted(string line) => line.TrimStart() is ['"', ..]
        ? string.Join(',', CsvLine.Split(line, CsvLine.SeparatorOf(line)))
        : "";

    private static JsonElement? ObjectIn(string line)
    {
        try
        {
            JsonElement value = JsonElement.Parse(
                line.Trim().TrimEnd(',', ';', '\t'), new JsonDocumentOptions { AllowTrailingCommas = true });

            // An escape that is half a character shows only when the text is read.
            return value.ValueKind == JsonValueKind.Object
                && value.EnumerateObject().All(field => field.Name != null && field.Value.ToString() != null)
                ? value
                : null;
        }
        catch (Exception problem) when (problem is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
