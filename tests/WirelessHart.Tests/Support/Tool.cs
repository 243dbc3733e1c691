using System.ComponentModel;
using System.Diagnostics;

namespace WirelessHart.Tests.Support;

/// <summary>An installed program that runs until it ends or is disposed. The test is skipped without it.</summary>
internal sealed class Tool : IDisposable
{
    public Tool(string program, params string[] arguments)
    {
        try
        {
            Process = Process.Start(new ProcessStartInfo(program, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception)
        {
            throw Missing.Program(program);
        }

        Errors = Process.StandardError.ReadToEndAsync();
    }

    public Process Process { get; }

    /// <summary>All of its standard error, once it has ended.</summary>
    public Task<string> Errors { get; }

    public string? ReadLine() =>
        Process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1)).GetAwaiter().GetResult();

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
        Process.Dispose();
    }
}
