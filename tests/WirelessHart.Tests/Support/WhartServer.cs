using System.Text;
using WirelessHart.Cli;

namespace WirelessHart.Tests.Support;

/// <summary>Runs a command that serves until it is interrupted.</summary>
internal static class WhartServer
{
    /// <summary>Calls back once the command is ready, with its standard error so far. Then it must end well.</summary>
    public static async Task VisitAsync(string[] args, Func<string, Task> visit)
    {
        using var stop = new CancellationTokenSource();
        using StringWriter error = new() { NewLine = "\n" };
        using ReadyWriter output = new(error);
        Task<int> run = Whart.RunAsync(args, output, error, stop.Token);
        try
        {
            if (await Task.WhenAny(output.Ready.Task, run) == run)
            {
                Assert.Fail($"{error}");
            }

            await visit(await output.Ready.Task);
        }
        finally
        {
            await stop.CancelAsync();
        }

        Assert.AreEqual(0, await run, $"{error}");
    }

    private sealed class ReadyWriter(StringWriter error) : StringWriter(new StringBuilder(), null)
    {
        public TaskCompletionSource<string> Ready { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (value == "ready")
            {
                Ready.SetResult($"{error}");
            }
        }
    }
}
