using System.Diagnostics;
using Spectre.Console;

namespace WirelessHart.Cli.Commands;

/// <summary>Shows how far a simulation has come: as a bar on a terminal, and as a line now and then in a log.</summary>
internal static class SimProgress
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(10);

    /// <summary>Runs work that reports its share done and a few words, from any thread.</summary>
    public static T Show<T>(TextWriter error, Func<Action<double, string>, T> work)
    {
        if (error != Console.Error)
        {
            return work((_, _) => { });
        }

        if (Console.IsErrorRedirected)
        {
            var quiet = Stopwatch.StartNew();
            return work((share, text) =>
            {
                lock (quiet)
                {
                    if (quiet.Elapsed >= LogInterval)
                    {
                        quiet.Restart();
                        error.WriteLine($"{share:P0}  {text}");
                    }
                }
            });
        }

        return AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error) }).Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn()).Start(progress =>
            {
                ProgressTask task = progress.AddTask("starting", maxValue: 1);
                return work((share, text) => (task.Value, task.Description) = (share, text));
            });
    }
}
