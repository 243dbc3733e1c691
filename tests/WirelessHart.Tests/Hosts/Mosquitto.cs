using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

/// <summary>
/// The mosquitto broker on loopback, with TLS and a login. It keeps its subscribers' sessions while it is stopped.
/// </summary>
internal sealed class Mosquitto : IDisposable
{
    public const string User = "plant";
    public const string Password = "pass:wörd";

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;
    private Tool? _broker;

    public Mosquitto()
    {
        using (TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0))
        {
            first.Start();
            second.Start();
            (Port, TlsPort) = (((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
        }

        Certify("broker");
        Certify("other");
        Run("mosquitto_passwd", "-b", "-c", PathOf("users"), User, Password);
        File.WriteAllText(PathOf("login"), $"{User}:{Password}\r\n");
        File.WriteAllText(PathOf("conf"), $"""
            user {Environment.UserName}
            password_file {PathOf("users")}
            persistence true
            persistence_location {_folder}/
            max_queued_messages 0
            set_tcp_nodelay true
            listener {Port} 127.0.0.1
            listener {TlsPort} 127.0.0.1
            certfile {PathOf("broker.pem")}
            keyfile {PathOf("broker.key")}

            """);
        Start();
    }

    public int Port { get; }

    public int TlsPort { get; }

    public string PathOf(string name) => Path.Combine(_folder, name);

    public void Start()
    {
        // Debian keeps it outside a user's path.
        const string Debians = "/usr/sbin/mosquitto";
        _broker = new Tool(File.Exists(Debians) ? Debians : "mosquitto", "-c", PathOf("conf"));
        SocketClient.Until(() =>
        {
            using var probe = new TcpClient();
            return probe.ConnectAsync(IPAddress.Loopback, TlsPort).ContinueWith(task => task.Exception == null).Result;
        });
    }

    public void Stop()
    {
        Run("sh", "-c", $"kill {_broker!.Process.Id}");
        _broker.Process.WaitForExit();
        _broker.Dispose();
        _broker = null;
    }

    /// <summary>Prints each message as its topic, a space and its content.</summary>
    public Tool Subscribe(string topic, params string[] options) => new(
        "mosquitto_sub",
        ["-h", "127.0.0.1", "-p", $"{Port}", "-u", User, "-P", Password, "-q", "1", "-v", "-t", topic, .. options]);

    public void Dispose()
    {
        _broker?.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    private static void Run(string program, params string[] arguments)
    {
        using var tool = new Tool(program, arguments);
        tool.Process.WaitForExit();
        Assert.AreEqual(0, tool.Process.ExitCode, tool.Errors.Result);
    }

    private void Certify(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 certificate =
            request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllText(PathOf($"{name}.pem"), certificate.ExportCertificatePem());
        File.WriteAllText(PathOf($"{name}.key"), key.ExportPkcs8PrivateKeyPem());
    }
}
