using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway;
using WirelessHart.Gateway.Monitoring;

namespace WirelessHart.Cli.Web;

/// <summary>Gives a command <c>--http</c> and <c>--http-address</c>, and opens the page that they ask for.</summary>
internal sealed class PageOptions
{
    private readonly Option<int?> _port = SharedOptions.Port("--http", "Serve a live, read-only page on this port");

    private readonly Option<IPAddress?> _address = SharedOptions.Address(
        "--http-address", "Where the page listens (default 127.0.0.1). It has no login");

    public PageOptions(Command command)
    {
        command.Add(_port);
        command.Add(_address);
    }

    public bool IsAskedFor(ParseResult parsed) => parsed.GetValue(_port) != null;

    /// <summary>
    /// Call before the gateway runs, with the way to have something done on its thread. Returns null without
    /// <c>--http</c>.
    /// </summary>
    public PageServer? Open(
        ParseResult parsed, NetworkGateway gateway, IReadOnlyList<ListedDevice> listed, Action<Action> post,
        bool asksForBatteryLife = false)
    {
        IPAddress? address = parsed.GetValue(_address);
        if (parsed.GetValue(_port) is not { } port)
        {
            return address == null ? null : throw CommandException.BadInput("--http-address needs --http PORT too.");
        }

        var wanted = new IPEndPoint(address ?? IPAddress.Loopback, port);
        var watch = new NetworkWatch(gateway, listed);
        if (asksForBatteryLife)
        {
            BatteryPoll.Start(watch);
        }

        PageServer server;
        try
        {
            server = new PageServer(wanted, watch, post);
        }
        catch (Exception problem) when (problem is IOException or SocketException)
        {
            throw CommandException.BadInput(
                $"--http cannot listen on {wanted}: {problem.GetBaseException().Message.TrimEnd('.')}. "
                + $"Choose another port{(address == null ? "" : " or address")}.");
        }

        TextWriter error = parsed.InvocationConfiguration.Error;
        error.WriteLine($"The network's page is at {server.Url}");
        if (!IPAddress.IsLoopback(wanted.Address))
        {
            error.WriteLine($"The page has no login: anyone who can reach {wanted.Address} sees tags and readings.");
        }

        return server;
    }
}
