using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using MQTTnet;
using MQTTnet.Formatter;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Mqtt;

/// <summary>The options with which <c>serve</c> and <c>gateway</c> publish to an MQTT broker.</summary>
internal sealed class MqttOptions
{
    private const string DefaultPrefix = "whart";
    private const string SecureScheme = "mqtts";
    private const int LongestPrefix = 200;

    private readonly Option<Uri?> _broker = SharedOptions.Parsed<Uri?>(
        "--mqtt", "URL", "Publish to this broker: mqtt://HOST[:PORT][/PREFIX], or mqtts:// for TLS", ParseBroker);

    private readonly Option<string?> _login =
        SharedOptions.Path("--mqtt-login", "FILE", "A file with the broker's USER:PASSWORD");

    private readonly Option<string?> _authority = SharedOptions.Path(
        "--mqtt-ca", "FILE", "Trust these PEM certificates for the broker, in place of the system's");

    public void AddTo(Command command) => Array.ForEach<Option>([_broker, _login, _authority], command.Add);

    /// <exception cref="CommandException">The options do not go together.</exception>
    public bool IsWanted(ParseResult parsed) => parsed.GetValue(_broker) switch
    {
        null when parsed.GetValue(_login) != null => throw CommandException.BadInput("--mqtt-login needs --mqtt too."),
        not { Scheme: SecureScheme } when parsed.GetValue(_authority) != null =>
            throw CommandException.BadInput($"--mqtt-ca needs --mqtt {SecureScheme}://HOST too."),
        var broker => broker != null,
    };

    /// <summary>Publishes until the result is disposed. A broker that is not there yet is waited for.</summary>
    public IDisposable Start(ParseResult parsed, HostInterface host, NetworkEvents events)
    {
        Uri broker = parsed.GetValue(_broker)!;
        TextWriter log = parsed.InvocationConfiguration.Error;
        bool secure = broker.Scheme == SecureScheme;
        var topics = new Topics(PrefixOf(broker));

        // A restarted gateway must take over its old session, or that one's will would later call it offline. Every
        // broker takes a name of 23 letters and digits.
        string name = $"whart{host.UniqueId:x10}"
            + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(topics.Prefix)), 0, 4);
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder().WithClientId(name)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithTcpServer(broker.DnsSafeHost, broker.Port >= 0 ? broker.Port : secure ? 8883 : 1883);
        if (secure)
        {
            X509Certificate2Collection? trusted = parsed.GetValue(_authority) is { } path ? ReadAuthority(path) : null;
            options.WithTlsOptions(tls => (trusted == null ? tls : tls.WithTrustChain(trusted)).UseTls()
                .WithTargetHost(broker.DnsSafeHost).WithRevocationMode(X509RevocationMode.NoCheck));
        }

        if (parsed.GetValue(_login) is { } file)
        {
            (string user, string password) = ReadLogin(file, log);
            options.WithCredentials(user, password);
            if (!secure && broker.Host != "localhost"
                && !(IPAddress.TryParse(broker.DnsSafeHost, out IPAddress? address) && IPAddress.IsLoopback(address)))
            {
                log.WriteLine("Warning: the broker's password crosses the network in the clear. Use mqtts://.");
            }
        }

        var sender = new MqttSender(options, topics, state => MqttFeed.Outdate(state, host.UniqueId), log);
        _ = new MqttFeed(host, events, topics, sender.Send);
        return sender;
    }

    private static string PrefixOf(Uri broker) =>
        Uri.UnescapeDataString(broker.AbsolutePath).Trim('/') is { Length: > 0 } prefix ? prefix : DefaultPrefix;

    // No message repeats the text, which may hold a password.
    private static Uri ParseBroker(string text) =>
        text.Contains('@') ? throw new FormatException("takes no user or password. Put them in a file for --mqtt-login")
        : !Uri.TryCreate(text.Contains("://") ? text : $"mqtt://{text}", UriKind.Absolute, out Uri? broker)
            || broker is not { Scheme: "mqtt" or SecureScheme, Host: not "", Port: not 0, Query: "" }
            || text.All(char.IsAsciiDigit)
            ? throw new FormatException("needs a broker such as mqtt://localhost or mqtts://HOST:8883/PREFIX")
        : broker.Fragment != "" || PrefixOf(broker).Length > LongestPrefix || !PrefixOf(broker).All(Topics.IsPlain)
            ? throw new FormatException($"needs a prefix of up to {LongestPrefix} characters, without +, # and $")
        : broker;

    private (string User, string Password) ReadLogin(string path, TextWriter log)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        string[] lines = SecretFile.Read(_login, path, log).Split('\n', Tidy);
        return (lines is [string line] ? line.Split(':', 2, Tidy) : lines) is [string user, string password]
            ? (user, password)
            : throw CommandException.BadInput($"{path} needs one line USER:PASSWORD, or a line for each.");
    }

    private X509Certificate2Collection ReadAuthority(string path)
    {
        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPem(
                SharedOptions.Open(_authority, "Check the path.", () => TextFile.Read(path, 1 << 20)));
        }
        catch (CryptographicException)
        {
            certificates.Clear();
        }

        return certificates.Count > 0
            ? certificates
            : throw CommandException.BadInput($"--mqtt-ca: {path} holds no sound certificate in PEM form.");
    }
}
