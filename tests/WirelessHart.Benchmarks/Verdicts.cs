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

    public static void Note(string figure, IEnumerable<double> runs, string format) =>
        Console.WriteLine($"| {figure} | | {List(runs, format)} | |");

    private static string List(IEnumerable<double> runs, string format) =>
        string.Join(", ", runs.Select(run => run.ToString(format, CultureInfo.InvariantCulture)));

    private void Print(
        string figure, string sign, double target, IEnumerable<double> runs, string format, Func<double, bool> meets)
    {
        double[] values = [.. runs];
        bool met = values.All(meets);
        AllMet &= met;
        string verdict = met ? "met" : "**missed**";
        Console.WriteLine($"| {figure} | {sign} {List([target], format)} | {List(values, format)} | {verdict} |");
    }
}
