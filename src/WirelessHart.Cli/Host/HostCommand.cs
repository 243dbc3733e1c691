using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using WirelessHart.Cli.Devices;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Host;

/// <summary><c>whart host ADDRESS VERB</c>: a HART-IP client for any gateway.</summary>
internal sealed class HostCommand : Command
{
    private const double DefaultTimeout = 120;

    private static readonly TimeSpan ConnectingTime = TimeSpan.FromSeconds(10);

    private readonly Argument<string> _address = new("ADDRESS")
    {
        Description = $"The gateway's name or IP address, with :PORT unless that is {HartIpListener.WellKnownPort}",
    };

    private readonly Option<bool> _udp = new("--udp") { Description = "Use UDP in place of TCP" };

    private readonly Option<string?> _keys =
        SharedOptions.Path("--keys", "FILE", "Speak version 2, under a key from this file of NAME:HEX lines");

    private readonly Option<string?> _identity =
        SharedOptions.Parsed<string?>("--identity", "NAME", "Which key to use, if the file has several", name => name);

    private readonly Option<double?> _timeout = SharedOptions.Number(
        "--timeout", "SECONDS", $"How long an answer may take (default {DefaultTimeout})", 0.1, 86400);

    public HostCommand()
        : base("host", "Talk to any HART-IP gateway, and to the devices behind it.")
    {
        Add(_address);
        foreach (Option option in (Option[])[_udp, _keys, _identity, _timeout])
        {
            option.Recursive = true;
            Add(option);
        }

        Verbs = new DeviceVerbs(this, Open);
    }

    public DeviceVerbs Verbs { get; }

    private static (string Host, int Port) Split(string address) =>
        address.Count(':') > 1 && !address.StartsWith('[') && IPAddress.TryParse(address, out _)
            ? (address, HartIpListener.WellKnownPort)
        : Uri.TryCreate($"hart-ip://{address}", UriKind.Absolute, out Uri? uri)
            && uri is { PathAndQuery: "/", UserInfo: "", Fragment: "", Host: not "", Port: not 0 }
            && !address.All(char.IsAsciiDigit)
            ? (uri.DnsSafeHost, uri.Port < 0 ? HartIpListener.WellKnownPort : uri.Port)
        : throw CommandException.BadInput(
            $"'{address}' is not an address. Give one such as 127.0.0.1 or gateway:5094.");

    private static IHartIpLine Connect(string host, int port, bool udp, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(ConnectingTime);
        Socket? socket = null;
        try
        {
            IPAddress[] addresses = Dns.GetHostAddressesAsync(host, limit.Token).GetAwaiter().GetResult();
            if (udp)
            {
                // A datagram cannot tell which address works, and few gateways have IPv6.
                return new UdpLine(new IPEndPoint(addresses.MinBy(each => each.AddressFamily)!, port), cancellation);
            }

            socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            socket.ConnectAsync(addresses, port, limit.Token).AsTask().GetAwaiter().GetResult();
            return new TcpLine(socket, cancellation);
        }
        catch (Exception problem) when (problem is SocketException or OperationCanceledException or ArgumentException)
        {
            socket?.Dispose();
            cancellation.ThrowIfCancellationRequested();
            string cause = problem is OperationCanceledException ? "No answer" : problem.Message.TrimEnd('.');
            throw CommandException.Failed(
                $"Cannot reach {host}, port {port}: {cause}. Check the address, and that the gateway serves HART-IP.");
        }
    }

    private HostKey? ChooseKey(ParseResult parsed)
    {
        string? name = parsed.GetValue(_identity);
        if (parsed.GetValue(_keys) is not { } path)
        {
            return name == null ? null : throw CommandException.BadInput("--identity needs --keys FILE too.");
        }

        List<HostKey> keys = KeyFile.Read(_keys, path, parsed.InvocationConfiguration.Error);
        return keys.FindAll(key => key.Identity == (name ?? key.Identity)) is [var only] ? only
            : throw CommandException.BadInput(
                $"Choose a key of {path} with --identity: {Choices.Of([.. keys.Select(key => key.Identity)])}.");
    }

    private GatewayAccess Open(ParseResult parsed, CancellationToken cancellation)
    {
        string address = parsed.GetResult(_address) is { Tokens: [var token] }
            ? token.Value
            : throw CommandException.BadInput("Name the gateway before the verb, as in 'whart host 127.0.0.1 list'.");
        ((string host, int port), HostKey? key) = (Split(address), ChooseKey(parsed));
        var patience = TimeSpan.FromSeconds(parsed.GetValue(_timeout) ?? DefaultTimeout);
        var session = new HartIpClient(
            Connect(host, port, parsed.GetValue(_udp), cancellation), address, patience, cancellation);
        try
        {
            session.Open(key);
            return new GatewayAccess(session, patience, parsed.InvocationConfiguration.Error);
        }
        catch
        {
            session.Dispose();
            throw;
        }
    }
}
