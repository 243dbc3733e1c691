using System.IO.Ports;
using System.Net.Sockets;
using WirelessHart.Cli.Usage;

namespace WirelessHart.Cli.Mote;

/// <summary>Opens the line to a mote: a serial device, or <c>tcp://HOST:PORT</c>.</summary>
internal static class MoteLine
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(5);

    public static Stream Open(string port, int baudRate, CancellationToken cancellation) =>
        port.Contains("://", StringComparison.Ordinal) ? Connect(port, cancellation) : OpenDevice(port, baudRate);

    /// <summary>The same text for all names of one port, such as a device and its link in /dev/serial.</summary>
    public static string Identify(string port) =>
        !OperatingSystem.IsWindows() && File.Exists(port)
            ? File.ResolveLinkTarget(Path.GetFullPath(port), returnFinalTarget: true)?.FullName
                ?? Path.GetFullPath(port)
            : port.ToUpperInvariant();

    private static NetworkStream Connect(string port, CancellationToken cancellation)
    {
        if (!Uri.TryCreate(port, UriKind.Absolute, out Uri? address) || address.Scheme != "tcp" || address.Port <= 0)
        {
            throw CommandException.BadInput($"'{port}' is not a port. Give a serial device, or tcp://HOST:PORT.");
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            socket.ConnectAsync(address.IdnHost, address.Port, cancellation).AsTask()
                .WaitAsync(ConnectTimeout, cancellation).GetAwaiter().GetResult();
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch (Exception problem) when (problem is SocketException or TimeoutException)
        {
            socket.Dispose();
            throw CommandException.Failed(
                $"Cannot connect to {port}: {problem.Message.TrimEnd('.')}. Is 'whart serve' running there?");
        }
    }

    private static Stream OpenDevice(string port, int baudRate)
    {
        bool exists = OperatingSystem.IsWindows()
            ? SerialPort.GetPortNames().Contains(port, StringComparer.OrdinalIgnoreCase)
            : File.Exists(port);
        if (!exists)
        {
            throw CommandException.BadInput(
                $"There is no serial device '{port}'. Give one such as /dev/ttyUSB0 or COM3, or tcp://HOST:PORT.");
        }

        var device = new SerialPort(port, baudRate);
        try
        {
            device.Open();
            RaiseControlLines(device);
            return device.BaseStream;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            device.Dispose();
            throw CommandException.Failed(
                $"Cannot open {port}: {problem.GetBaseException().Message.TrimEnd('.')}. "
                + "Check that it is a serial device, that you may use it, and that no other program does.");
        }
    }

    // A DK's debugger keeps its serial pins floating until DTR is on, and some USB bridges send only while RTS is.
    private static void RaiseControlLines(SerialPort device)
    {
        try
        {
            device.DtrEnable = true;
            device.RtsEnable = true;
        }
        catch (IOException)
        {
            // A pseudo-terminal has no such lines.
        }
    }
}
