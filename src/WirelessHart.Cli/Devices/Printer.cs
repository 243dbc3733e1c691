using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace WirelessHart.Cli.Devices;

/// <summary>Prints results for people, or each as one line of JSON.</summary>
internal sealed class Printer(TextWriter output, TextWriter error, bool json)
{
    // Units and tags stay readable. Control characters are escaped all the same.
    private static readonly JsonSerializerOptions Options = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public bool IsJson => json;

    public static string Text(JsonObject result) => result.ToJsonString(Options);

    /// <summary>One result: as JSON, or else a line for each name and value.</summary>
    public void Print(JsonObject result, IReadOnlyList<(string Name, string Value)> rows)
    {
        int width = rows.Select(row => row.Name.Length).DefaultIfEmpty().Max();
        IEnumerable<string> lines = rows.Select(row => $"{row.Name.PadRight(width)}  {row.Value}".TrimEnd());
        Line(json ? Text(result) : string.Join(output.NewLine, lines));
    }

    public void Line(string text)
    {
        output.WriteLine(text);
        output.Flush();
    }

    public void Note(string text) => error.WriteLine(text);
}
