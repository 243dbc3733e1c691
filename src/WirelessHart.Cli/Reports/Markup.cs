using System.Xml.Linq;
using WirelessHart.Gateway.Monitoring;

namespace WirelessHart.Cli.Reports;

/// <summary>Builds HTML and SVG as a tree, so that no text can become markup.</summary>
internal static class Markup
{
    /// <summary>An element such as <c>p.quiet</c>. It always has an end tag, as HTML demands.</summary>
    public static XElement Tag(string nameAndClasses, params object?[] content) => nameAndClasses.Split('.') switch
    {
        [string name, { Length: > 0 } classes] => new XElement(name, Set("class", classes), "", content),
        var parts => new XElement(parts[0], "", content),
    };

    public static XAttribute Set(string name, string value) => new(name, value);

    public static XAttribute Set(string name, double value) => new(name, Math.Round(value, 1));

    public static string ToneOf(Severity severity) =>
        severity switch { Severity.Error => "error", Severity.Warning => "warning", _ => "good" };
}
