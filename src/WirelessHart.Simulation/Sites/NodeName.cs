using System.Globalization;
using System.Text.RegularExpressions;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Simulation.Sites;

/// <summary>Names the nodes of a site. Node 25 is <c>n25</c>, and an id that is no number is its own name.</summary>
internal static partial class NodeName
{
    /// <summary>Numbered nodes in the order of their numbers, then the others.</summary>
    public static Comparer<string> Order { get; } = Comparer<string>.Create((first, second) =>
        (NumberOf(first) ?? long.MaxValue).CompareTo(NumberOf(second) ?? long.MaxValue) is var order and not 0
            ? order
            : StringComparer.OrdinalIgnoreCase.Compare(first, second));

    public static string Of(long number) => $"n{number}";

    public static string Of(string id) => NumberOf(id.Trim()) is { } number ? Of(number) : Latin1.Compose(id.Trim());

    public static long? NumberOf(string id) => Numbered().Match(id) is { Success: true } match
        ? long.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
        : null;

    [GeneratedRegex(@"^[nN]?([0-9]{1,15})([.,]0*)?$")]
    private static partial Regex Numbered();
}
