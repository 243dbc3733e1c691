using System.CommandLine;
using System.Net;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Live;

namespace WirelessHart.Cli.Commands;

/// <summary>What <c>serve</c> and <c>gateway</c> share: the gateway's stored data, and its HART-IP server.</summary>
internal sealed class HostOptions(string stateDescription)
{
    private readonly Option<int?> _hartIp =
        SharedOptions.Port("--hart-ip", "Serve HART-IP on this TCP and UDP port (hosts expect 5094)");

    private readonly Option<IPAddress?> _address = SharedOptions.Address(
        "--hart-ip-address", "Where HART-IP listens (default 127.0.0.1). It has no authentication");

    private readonly Option<bool> _allowKeys = new("--allow-key-commands")
    {
        Description = "Let HART-IP clients read and write keys, which then cross the wire in the clear",
    };

    private readonly Option<string?> _state = SharedOptions.Path("--state", "DIR", stateDescription);

    /// <summary>What users must know of a server at this address, or null.</summary>
    public static string? Warning(IPEndPoint address, bool allowsKeys) => IPAddress.IsLoopback(address.Address) ? null
        : $"Warning: HART-IP version 1 has no authentication. Whoever can reach {address} can read and reconfigure "
            + (allowsKeys ? "the network and its devices, and set their keys." : "the network and its devices.");

    /// <summary>Loads the gateway's data. A network id from the command line replaces the stored one.</summary>
    public static StateStore Load(StateFolder? folder, int? networkId, TextWriter log)
    {
        var store = new StateStore(folder?.FullPath);
        if (networkId != null && store.State.NetworkId is { } stored && stored != networkId)
        {
            log.WriteLine($"--network-id {networkId} replaces the stored id {stored}, which motes may still look for.");
        }

        store.State.NetworkId = networkId ?? store.State.NetworkId;
        return store;
    }

    public void AddTo(Command command) => Array.ForEach<Option>([_hartIp, _address, _allowKeys, _state], command.Add);

    public StateFolder? OpenFolder(ParseResult parsed) => parsed.GetValue(_state) is not { } path ? null
        : SharedOptions.Open(
            _state, "Choose a writable folder that no other run is using.", () => new StateFolder(path));

    /// <summary>Puts the gateway under its stored settings, and listens for hosts if that was asked for.</summary>
    public HartIpListener? Start(ParseResult parsed, NetworkGateway gateway, StateStore store, Action<Action> post)
    {
        int? port = parsed.GetValue(_hartIp);
        if (port == null && (parsed.GetValue(_allowKeys) || parsed.GetValue(_address) != null))
        {
            Option stray = parsed.GetValue(_allowKeys) ? _allowKeys : _address;
            throw CommandException.BadInput($"{stray.Name} needs --hart-ip PORT too.");
        }

        if (port == null && parsed.GetValue(_state) == null)
        {
            return null;
        }

        TextWriter log = parsed.InvocationConfiguration.Error;
        var host = new HostInterface(gateway, store, parsed.GetValue(_allowKeys));
        if (!store.Save())
        {
            throw CommandException.BadInput($"--state: {store.Failure?.TrimEnd('.')}. Choose a writable folder.");
        }

        store.Failed += cause => log.WriteLine(
            $"Joins and changes are refused, since the state cannot be saved: {SafeText.OneLine(cause)}");
        if (port == null)
        {
            return null;
        }

        var address = new IPEndPoint(parsed.GetValue(_address) ?? IPAddress.Loopback, port.Value);
        var server = new HartIpServer(host);
        server.WarmUp();
        HartIpListener listener = SharedOptions.Open(
            _hartIp, "Choose another port or address.", () => new HartIpListener(server, address, post));
        log.WriteLine(
            $"HART-IP is at {listener.Address}, on TCP and UDP. The gateway's unique id is {host.UniqueId:x10}.");
        if (Warning(listener.Address, host.AllowsKeys) is { } warning)
        {
            log.WriteLine(warning);
        }

        return listener;
    }
}
