using System.Globalization;

namespace WirelessHart.Benchmarks;

/// <summary>Prints each figure beside its target, as a row of a Markdown table. The worst run decides.</summary>
internal sealed class Verdicts
{
    public bool AllMet { get; private set; } = true;

    public void AtMost(string figure, double target, IEnumerable<double> runs, string format) =>
        Print(figure, "≤", target, runs, format, run => run <= target);

    public void AtLeast(string figure, double target, IEnumerable<double> runs, string format) =>
        Print(figure, "≥", target, runs, format, run => run >= target);

    /// <summary>For many runs: prints the worst, and names those that miss.</summary>
    public void EachAtMost(string figure, double target, (string Name, double Value)[] runs, string format) =>
        PrintWorst(figure, "≤", target, [.. runs.OrderByDescending(run => run.Value)], format, run => run <= target);

    /// <inheritdoc cref="EachAtMost"/>
    public void EachAtLeast(string figure, double target, (string Name, double Value)[] runs, string format) =>
        PrintWorst(figure, "≥", target, [.. runs.OrderBy(run => run.Value)], format, run => run >= target);

    public static void Note(string figure, IEnumerable<double> runs, string format) =>
        Console.WriteLine($"| {figure} | | {List(runs, format)} | |");

    private static string List(IEnumerable<double> runs, string format) =>
        string.Join(", ", runs.Select(run => run.ToString(format, CultureInfo.InvariantCulture)));

    private void Print(
        string figure, string sign, double target, IEnumerable<double> runs, string format, Func<double, bool> meets)
    {
        double[] values = [.. runs];
        Row(figure, $"{sign} {List([target], format)}", List(values, format), values.All(meets));
    }

    private void PrintWorst(
        string figure, string sign, double target, (string Name, double Value)[] worstFirst, string format,
        Func<double, bool> meets)
    {
        string[] misses =
            [.. worstFirst.Where(run => !meets(run.Value)).Select(run => $"{List([run.Value], format)} ({run.Name})")];
        string measured = misses.Length == 0
            ? $"{List([worstFirst[0].Value], format)} in the worst of {worstFirst.Length} runs"
            : $"{misses.Length} of {worstFirst.Length} runs miss: {string.Join(", ", misses)}";
        Row(figure, $"{sign} {List([target], format)}", measured, misses.Length == 0);
    }

    private void Row(string figure, string target, string measured, bool met)
    {
        AllMet &= met;
        Console.WriteLine($"| {figure} | {target} | {measured} | {(met ? "met" : "**missed**")} |");
    }
}
