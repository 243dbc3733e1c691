using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Radio;

/// <summary>The radio module's C sources, compiled for this computer and loaded once for all tests.</summary>
internal static class CEngineLibrary
{
    private static readonly Lazy<nint> Handle = new(CompileAndLoad);

    /// <summary>Skips the calling test if there is no C compiler.</summary>
    public static void Require()
    {
        if (Handle.Value == 0)
        {
            throw Missing.Because("No C compiler was found as cc; CC names another. One is published at "
                + "https://gcc.gnu.org, and in Debian's packages gcc and libc6-dev.");
        }
    }

    public static nint Export(string name) => NativeLibrary.GetExport(Handle.Value, name);

    public static T Function<T>(string name)
        where T : Delegate => Marshal.GetDelegateForFunctionPointer<T>(Export(name));

    private static nint CompileAndLoad()
    {
        string board = Path.Combine(Repository.Root, "boards", "nrf52840-radio"), engine =
            Path.Combine(board, "engine");
        string library = Path.Combine(AppContext.BaseDirectory, "slot-engine.native");
        string[] arguments =
        [
            "-std=c11", "-O2", "-shared", "-fPIC", "-I", engine, "-o", library, .. Directory.GetFiles(engine, "*.c"),
            Path.Combine(board, "tests", "library.c"), Path.Combine(board, "tests", "software_aes.c"),
        ];

        // Without its developer tools, macOS has a cc that only offers to install them.
        return Compile(["--version"]) != null ? 0
            : Compile(arguments) is { } complaints ? throw new InvalidOperationException(complaints)
            : NativeLibrary.Load(library);
    }

    /// <summary>Runs the compiler, and returns its complaints if it fails.</summary>
    private static string? Compile(string[] arguments)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("CC") ?? "cc", arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using Process compiler = Process.Start(start)!;
            string complaints = compiler.StandardError.ReadToEnd();
            compiler.WaitForExit();
            return compiler.ExitCode == 0 ? null : complaints;
        }
        catch (Win32Exception absent)
        {
            return absent.Message;
        }
    }
}
