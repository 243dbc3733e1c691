using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using WirelessHart.Cli.Devices;

namespace WirelessHart.Cli.Mote;

/// <summary>Prints the properties of an anonymous object for people, or as one line of JSON.</summary>
internal sealed partial class MotePrinter(TextWriter output, TextWriter error, bool json)
{
    private static readonly JsonSerializerOptions Options = new()
    {
        Converters = { new JsonStringEnumConverter() },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>A result, with a line for each property.</summary>
    public void Table(object result)
    {
        List<(string Name, string Value)> fields = Fields(result);
        int width = fields.Max(field => field.Name.Length);
        Print(result,
            string.Join(output.NewLine, fields.Select(field => $"{field.Name.PadRight(width)}  {field.Value}")));
    }

    /// <summary>One of a stream of results, on one line.</summary>
    public void Line(object result) =>
        Print(result, string.Join("  ", Fields(result).Select(field => $"{field.Name}: {field.Value}")));

    public void Explain(Explanation response) => response.Print(new Printer(output, error, json));

    public void Progress(string text) => error.WriteLine(text);

    /// <summary>The names of the bits that are set.</summary>
    public static string[] Names<T>(T bits)
        where T : struct, Enum => bits.Equals(default(T)) ? [] : bits.ToString().Split(", ");

    public static string Nickname(int nickname) => nickname.ToString("X4", CultureInfo.InvariantCulture);

    public static string Eui64(long address) => address.ToString("x16", CultureInfo.InvariantCulture);

    public static string Utc(Client.MoteTime time) =>
        DateTime.UnixEpoch.AddSeconds(time.UtcSeconds).AddMicroseconds(time.UtcMicroseconds)
            .ToString("yyyy-MM-ddTHH:mm:ss.ffffffZ", CultureInfo.InvariantCulture);

    private void Print(object result, string text)
    {
        output.WriteLine(json ? JsonSerializer.Serialize(result, Options) : text);
        output.Flush();
    }

    private static List<(string Name, string Value)> Fields(object result) =>
    [
        .. JsonSerializer.SerializeToElement(result, Options).EnumerateObject()
            .Select(field => (Capital().Replace(field.Name, " $0").ToLowerInvariant(), Show(field.Value))),
    ];

    private static string Show(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.True => "yes",
        JsonValueKind.False => "no",
        JsonValueKind.Array when value.GetArrayLength() == 0 => "none",
        JsonValueKind.Array => string.Join(", ", value.EnumerateArray()),
        _ => value.ToString(),
    };

    [GeneratedRegex("[A-Z]")]
    private static partial Regex Capital();
}
