using System.CommandLine;
using System.Net;
using WirelessHart.Cli.Host;
using WirelessHart.Cli.Mqtt;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Live;

namespace WirelessHart.Cli.Commands;

/// <summary>What <c>serve</c> and <c>gateway</c> share: the gateway's stored data, HART-IP and MQTT.</summary>
internal sealed class HostOptions(string stateDescription)
{
    private readonly Option<int?> _hartIp =
        SharedOptions.Port("--hart-ip", "Serve HART-IP on this TCP and UDP port (hosts expect 5094)");

    private readonly Option<IPAddress?> _address =
        SharedOptions.Address("--hart-ip-address", "Where HART-IP listens (default 127.0.0.1)");

    private readonly Option<bool> _wellKnown = new("--hart-ip-also-5094")
    {
        Description = "Serve HART-IP on the well-known port 5094 as well",
    };

    private readonly Option<string?> _keys = SharedOptions.Path(
        "--hart-ip-keys", "FILE", "Admit only version 2 clients that hold a key from this file of NAME:HEX lines");

    private readonly Option<bool> _allowKeys = new("--allow-key-commands")
    {
        Description = "Let HART-IP clients read and write the network's keys, which version 1 sends in the clear",
    };

    private readonly Option<bool> _ownKeys = new("--own-join-keys")
    {
        Description = "Give each device a join key of its own once it has joined, and keep it under --state",
    };

    private readonly Option<string?> _state = SharedOptions.Path("--state", "DIR", stateDescription);

    private readonly MqttOptions _mqtt = new();

    /// <summary>What users must know of a server without keys at this address, or null.</summary>
    public static string? Warning(IPEndPoint address, bool allowsKeys) => IPAddress.IsLoopback(address.Address) ? null
        : $"Warning: HART-IP version 1 has no authentication. Whoever can reach {address} can read and reconfigure "
            + (allowsKeys ? "the network and its devices, and set their keys." : "the network and its devices.")
            + " Give --hart-ip-keys FILE to admit only those who hold a key.";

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

    public void AddTo(Command command)
    {
        Array.ForEach<Option>([_hartIp, _address, _wellKnown, _keys, _allowKeys, _ownKeys, _state], command.Add);
        _mqtt.AddTo(command);
    }

    public StateFolder? OpenFolder(ParseResult parsed) => parsed.GetValue(_state) is not { } path ? null
        : SharedOptions.Open(
            _state, "Choose a writable folder that no other run is using.", () => new StateFolder(path));

    /// <summary>Puts the gateway under its stored settings, and starts the services that were asked for.</summary>
    public IDisposable? Start(ParseResult parsed, NetworkGateway gateway, StateStore store, Action<Action> post)
    {
        int? port = parsed.GetValue(_hartIp);
        if (port == null && Array.Find<Option>(
            [_allowKeys, _address, _keys, _wellKnown], option => parsed.GetResult(option) is { Implicit: false })
            is { } stray)
        {
            throw CommandException.BadInput($"{stray.Name} needs --hart-ip PORT too.");
        }

        if (parsed.GetValue(_ownKeys) && parsed.GetValue(_state) == null)
        {
            throw CommandException.BadInput(
                "--own-join-keys needs --state DIR too, or the keys would be lost at the end.");
        }

        if (!_mqtt.IsWanted(parsed) && port == null && parsed.GetValue(_state) == null
            && parsed.GetResult("--http") == null)
        {
            return null;
        }

        TextWriter log = parsed.InvocationConfiguration.Error;
        var host = new HostInterface(gateway, store, parsed.GetValue(_allowKeys));
        host.JoinKeys.ReplacesSharedKey = parsed.GetValue(_ownKeys);
        if (!store.Save())
        {
            throw CommandException.BadInput($"--state: {store.Failure?.TrimEnd('.')}. Choose a writable folder.");
        }

        store.Failed += cause => log.WriteLine(
            $"Joins and changes are refused, since the state cannot be saved: {SafeText.OneLine(cause)}");
        var services = new Services();
        try
        {
            if (port != null)
            {
                Listen(parsed, host, port.Value, post, services);
            }

            if (_mqtt.IsWanted(parsed))
            {
                services.Add(_mqtt.Start(parsed, host, gateway.Events));
            }

            return services;
        }
        catch
        {
            services.Dispose();
            throw;
        }
    }

    private static void Narrate(HartIpServer server, TextWriter log)
    {
        // Anybody who reaches the port can be refused, so refusals must not fill the log.
        long quietUntil = 0;
        void Say(IPEndPoint client, string text) =>
            log.WriteLine(
                $"{DateTime.Now:yyyy-MM-dd HH:mm:ss}  The HART-IP client at {client} {SafeText.OneLine(text)}.");
        server.Admitted += (client, key) => Say(client, $"has a session as '{key.Identity}'");
        server.Refused += (client, cause) =>
        {
            if (Environment.TickCount64 >= quietUntil)
            {
                quietUntil = Environment.TickCount64 + 1000;
                Say(client, $"is refused: {cause}");
            }
        };
    }

    private void Listen(ParseResult parsed, HostInterface host, int port, Action<Action> post, Services services)
    {
        TextWriter log = parsed.InvocationConfiguration.Error;
        var server = new HartIpServer(host, parsed.GetValue(_keys) is { } path ? KeyFile.Read(_keys, path, log) : null);
        server.WarmUp();
        Narrate(server, log);
        IPEndPoint Open(Option option, int number, string mend)
        {
            var address = new IPEndPoint(parsed.GetValue(_address) ?? IPAddress.Loopback, number);
            HartIpListener listener = SharedOptions.Open(option, mend, () => new HartIpListener(server, address, post));
            services.Add(listener);
            return listener.Address;
        }

        IPEndPoint first = Open(_hartIp, port, "Choose another port or address.");
        string also = parsed.GetValue(_wellKnown) && first.Port != HartIpListener.WellKnownPort
            ? $" and {Open(_wellKnown, HartIpListener.WellKnownPort, "Stop what uses that port, or leave this out.")}"
            : "";
        log.WriteLine(
            $"HART-IP is at {first}{also}, on TCP and UDP{(server.Keys.Count > 0 ? ", in version 2 only" : "")}. "
            + $"The gateway's unique id is {host.UniqueId:x10}.");
        if (server.Keys.Count == 0 && Warning(first, host.AllowsKeys) is { } warning)
        {
            log.WriteLine(warning);
        }
    }

    private sealed class Services : List<IDisposable>, IDisposable
    {
        public void Dispose() => ForEach(service => service.Dispose());
    }
}
