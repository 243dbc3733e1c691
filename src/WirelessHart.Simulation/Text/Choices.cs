namespace WirelessHart.Simulation.Text;

internal static class Choices
{
    private const int MostListed = 12;

    /// <summary>Names for an error message: all of a few, or the first and the last of many.</summary>
    public static string Of(IReadOnlyList<string> names) =>
        string.Join(", ", names.Count <= MostListed ? names : [.. names.Take(MostListed - 1), "…", names[^1]]);
}
