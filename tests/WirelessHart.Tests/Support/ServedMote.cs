using System.Text;
using System.Text.RegularExpressions;
using WirelessHart.Cli;

namespace WirelessHart.Tests.Support;

/// <summary>Runs <c>whart serve</c> for the length of a visit to its idle mote's TCP port.</summary>
internal static class ServedMote
{
    public static async Task VisitAsync(Action<int> visit, params string[] options)
    {
        using var stop = new CancellationTokenSource();
        using ReadyWriter output = new(), error = new();
        Task<int> run = Whart.RunAsync(
            ["serve", "--motes", "1", "--serial-tcp", "0", .. options], output, error, stop.Token);
        try
        {
            Assert.AreEqual(output.Ready.Task, await Task.WhenAny(output.Ready.Task, run), $"{error}");
            visit(int.Parse(Regex.Match($"{error}", @"127\.0\.0\.1:(\d+)").Groups[1].Value, provider: null));
        }
        finally
        {
            await stop.CancelAsync();
        }

        Assert.AreEqual(0, await run);
    }

    private sealed class ReadyWriter() : StringWriter(new StringBuilder(), null)
    {
        public TaskCompletionSource Ready { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (value == "ready")
            {
                Ready.SetResult();
            }
        }
    }
}
