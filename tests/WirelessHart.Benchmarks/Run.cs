using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace WirelessHart.Benchmarks;

/// <summary>One finished process, with what it printed and what it cost.</summary>
/// <param name="Output">Its standard output.</param>
/// <param name="Errors">Its standard error.</param>
/// <param name="Seconds">From its start to its end, on the wall clock.</param>
/// <param name="Megabytes">Its working set, sampled ten times a second.</param>
internal sealed record Run(string Output, string Errors, double Seconds, List<double> Megabytes)
{
    /// <summary>The format of a delivery.</summary>
    public const string Percent = "0.0000";

    public double Delivery => DeliveryOf([this]);

    /// <summary>A field of the report of <c>whart sim</c>. One that is null counts as infinite.</summary>
    public double this[string field] =>
        JsonElement.Parse(Output).GetProperty(field) is { ValueKind: JsonValueKind.Number } value
        ? value.GetDouble()
        : double.PositiveInfinity;

    /// <summary>In per cent of the readings that have arrived or are lost, rounded down.</summary>
    public static double DeliveryOf(Run[] runs) =>
        Math.Floor(1e6 * runs.Sum(run => run["delivered"]) / runs.Sum(run => run["delivered"] + run["lost"])) / 1e4;

    /// <summary>Runs cases whose results do not depend on the computer, one on each processor.</summary>
    public static TResult[] Each<TCase, TResult>(IEnumerable<TCase> cases, Func<TCase, TResult> run) =>
    [
        .. Partitioner.Create(cases, EnumerablePartitionerOptions.NoBuffering).AsParallel().AsOrdered()
            .WithDegreeOfParallelism(Environment.ProcessorCount).Select(run),
    ];

    public static Run Sim(string options, params string[] more) =>
        Of("dotnet", [Path.Combine(AppContext.BaseDirectory, "whart.dll"), "sim", "--json", .. options.Split(' '),
            .. more]);

    public static Run Of(string program, string[] arguments)
    {
        Console.Error.WriteLine(string.Join(' ', arguments.Skip(1)));
        var wall = Stopwatch.StartNew();
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        List<double> megabytes = [];
        while (!process.WaitForExit(100))
        {
            Sample(process, megabytes);
        }

        return process.ExitCode == 0
            ? new Run(output.Result, errors.Result, wall.Elapsed.TotalSeconds, megabytes)
            : throw new InvalidOperationException($"{program} ended with status {process.ExitCode}: {errors.Result}");
    }

    private static void Sample(Process process, List<double> megabytes)
    {
        try
        {
            process.Refresh();
            megabytes.Add(process.WorkingSet64 / 1e6);
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
        }
    }
}
