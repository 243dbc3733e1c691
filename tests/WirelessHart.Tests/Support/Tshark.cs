using System.ComponentModel;
using System.Diagnostics;

namespace WirelessHart.Tests.Support;

internal static class Tshark
{
    /// <summary>A line for each frame that passes the filter, with a tab between the fields.</summary>
    public static async Task<string[]> Read(byte[] capture, string filter, params string[] fields)
    {
        using Process tshark =
            Start(["-n", "-r", "-", "-Y", filter, "-Tfields", .. fields.Select(field => $"-e{field}")]);
        Task<string> output = tshark.StandardOutput.ReadToEndAsync(), errors = tshark.StandardError.ReadToEndAsync();
        await tshark.StandardInput.BaseStream.WriteAsync(capture);
        tshark.StandardInput.Close();
        await tshark.WaitForExitAsync();
        Assert.AreEqual(0, tshark.ExitCode, await errors);
        return (await output).Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
    }

    private static Process Start(string[] arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo("tshark", arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception)
        {
            throw Missing.Program("tshark");
        }
    }
}
