using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Text;

namespace WirelessHart.Simulation.Live;

/// <summary>
/// A serial line that programs open like a serial device, by a symbolic link at a path of the user's choice.
/// </summary>
[SupportedOSPlatform("linux")]
internal sealed class PseudoTerminal : IOutsidePort
{
    private const int PatienceMilliseconds = 20;
    private const string Terminals = "/dev/pts/";

    // O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC.
    private const int OpenFlags = 0x2 | 0x100 | 0x800 | 0x80000;
    private const short Readable = 0x01;
    private const short HungUp = 0x10;

    private readonly int _master;
    private readonly string _link;
    private readonly string _device;

    /// <exception cref="IOException">
    /// The link cannot be made, or something other than a stale one is in its place.
    /// </exception>
    public PseudoTerminal(string link)
    {
        _link = Path.GetFullPath(link);
        RemoveStaleLink();
        _master = Check(posix_openpt(OpenFlags));
        try
        {
            var name = new byte[64];
            Check(grantpt(_master));
            Check(unlockpt(_master));
            Check(-ptsname_r(_master, name, name.Length));
            _device = Encoding.ASCII.GetString(name).TrimEnd('\0');
            MakeRaw(name);
            File.CreateSymbolicLink(_link, _device);
        }
        catch
        {
            _ = close(_master);
            throw;
        }
    }

    public int Read(byte[] buffer)
    {
        int events = Poll(PatienceMilliseconds);
        if ((events & Readable) != 0 && read(_master, buffer, buffer.Length) is > 0 and var count)
        {
            return (int)count;
        }

        // While no program has the terminal open, polling returns at once.
        Thread.Sleep(events != 0 ? PatienceMilliseconds / 4 : 0);
        return 0;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        // Otherwise the next program to open the terminal would find old notifications in it.
        if ((Poll(0) & HungUp) == 0)
        {
            _ = write(_master, in MemoryMarshal.GetReference(bytes), bytes.Length);
        }
    }

    public void Dispose()
    {
        if (new FileInfo(_link).LinkTarget == _device)
        {
            File.Delete(_link);
        }

        _ = close(_master);
    }

    private static int Check(int result) =>
        result >= 0 ? result : throw new IOException(
            $"No pseudo-terminal could be opened: {Marshal.GetLastPInvokeErrorMessage()}.");

    // A run that was killed leaves its link behind. The terminal is then gone, or is a later one with the same number.
    private void RemoveStaleLink()
    {
        var link = new FileInfo(_link);
        if (link.LinkTarget is { } target && target.StartsWith(Terminals, StringComparison.Ordinal))
        {
            link.Delete();
        }
        else if (Path.Exists(_link))
        {
            throw new IOException($"{_link} exists already, and is not a link to a pseudo-terminal.");
        }
    }

    // No echo and no changed bytes, even for a program that does not set the line up. The setting outlives this open.
    private static void MakeRaw(byte[] name)
    {
        int terminal = Check(open(name, OpenFlags));
        var settings = new byte[256];
        _ = tcgetattr(terminal, settings);
        cfmakeraw(settings);
        _ = tcsetattr(terminal, 0, settings);
        _ = close(terminal);
    }

    private int Poll(int milliseconds)
    {
        var entry = new PollEntry { Descriptor = _master, Wanted = Readable, Happened = 0 };
        return poll(ref entry, 1, milliseconds) > 0 ? entry.Happened : 0;
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int posix_openpt(int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int grantpt(int master);

    [DllImport("libc", SetLastError = true)]
    private static extern int unlockpt(int master);

    [DllImport("libc", SetLastError = true)]
    private static extern int ptsname_r(int master, byte[] name, nint length);

    [DllImport("libc", SetLastError = true)]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int close(int descriptor);

    [DllImport("libc")]
    private static extern int tcgetattr(int descriptor, byte[] settings);

    [DllImport("libc")]
    private static extern void cfmakeraw(byte[] settings);

    [DllImport("libc")]
    private static extern int tcsetattr(int descriptor, int when, byte[] settings);

    [DllImport("libc")]
    private static extern int poll(ref PollEntry entry, nuint count, int milliseconds);

    [DllImport("libc")]
    private static extern nint read(int descriptor, byte[] buffer, nint count);

    [DllImport("libc")]
    private static extern nint write(int descriptor, in byte buffer, nint count);

    private struct PollEntry
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}
