using WirelessHart.Cli;
using WirelessHart.Cli.Usage;

namespace WirelessHart.Tests.Support;

/// <summary>What a run of the command line left behind.</summary>
internal sealed record WhartRun(int Code, string Output, string Error)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public static WhartRun Of(params string[] args)
    {
        using StringWriter output = new(), error = new();
        int code = Whart.RunAsync(args, output, error).GetAwaiter().GetResult();
        return new(code, $"{output}".Replace(Environment.NewLine, "\n"), $"{error}".Replace(Environment.NewLine, "\n"));
    }

    /// <summary>Runs a command whose first argument is a file with this content.</summary>
    public static WhartRun OnFile(string command, byte[] content, params string[] args)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, content);
            return Of([command, path, .. args]);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public void AssertBadInput(string cause)
    {
        Assert.AreEqual(ExitCode.BadInput, Code, Error);
        Assert.Contains(cause, Error);
        Assert.DoesNotContain("\n", Error.TrimEnd());
    }
}
