using System.Diagnostics;
using System.Runtime.Versioning;
using WirelessHart.Cli;
using WirelessHart.Cli.Commands;
using WirelessHart.Cli.Mote;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Radio;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Live;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

/// <summary>
/// The gateway of <c>whart gateway</c>, with a simulated radio module and mesh behind a pseudo-terminal.
/// </summary>
[TestClass]
[OSCondition(OperatingSystems.Linux, IgnoreMessage = "This needs the pseudo-terminals of Linux.")]
[SupportedOSPlatform("linux")]
public sealed class RadioGatewayTests : IDisposable
{
    private const long Gateway = 0xF98104CD62;

    private static readonly string Key = Hex.Of(Scenario.BenchKey);

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    private string Radio => Path.Combine(_folder, "radio");

    private string State => Path.Combine(_folder, "state");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [TestMethod]
    public void ItRefusesToStartWithoutAKeyOrARadio()
    {
        WhartRun.Of("gateway", "--radio", Radio, "--state", State).AssertBadInput("--join-key");
        WhartRun.Of("gateway", "--radio", Radio, "--join-key", Key).AssertBadInput("no serial device");
        WhartRun.Of("gateway", "--join-key", Key).AssertBadInput("--radio");
        WhartRun.Of("gateway", "--join-key", Key, "--radio", " ").AssertBadInput("needs a path");
        File.WriteAllText(Radio, "");
        string alias = File.CreateSymbolicLink(Path.Combine(_folder, "alias"), Radio).FullName;
        WhartRun.Of("gateway", "--join-key", Key, "--radio", Radio, "--radio", alias).AssertBadInput("twice");
    }

    [TestMethod]
    public async Task ItAdvertisesAndRemembersItsKeyAndSettings()
    {
        using var mesh = new MeshBehindTerminal(Radio, motes: 0, speed: 1);
        string[] command = ["gateway", "--radio", Radio, "--state", State, "--hart-ip", "0"];
        await SocketClient.Visit([.. command, "--join-key", Key], port =>
        {
            using var client = new SocketClient(port);
            client.Ask(Gateway, 821, "04").Is(0, "04");
            SocketClient.Until(() => mesh.Frames > 0);
        });
        await SocketClient.Visit(command, port =>
        {
            using var client = new SocketClient(port);
            client.Ask(Gateway, 822).Is(0, "04");
        });
    }

    [TestMethod]
    public async Task ItsPageExpectsTheListedDevices()
    {
        using var mesh = new MeshBehindTerminal(Radio, motes: 0, speed: 1);
        string list = Path.Combine(_folder, "devices.csv");
        await File.WriteAllTextAsync(list, "Tag;Kind;Update rate\nRoof;gateway;\nPT-1;;1 min");
        string[] command = ["gateway", "--radio", Radio, "--join-key", Key, "--devices", list];
        WhartRun.Of(command).AssertBadInput("needs --http");
        await WhartServer.VisitAsync([.. command, "--http", "0"], async error =>
        {
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            string page = error.Split(' ', '\n').Single(word => word.StartsWith("http://", StringComparison.Ordinal));
            string sheet = await client.GetStringAsync($"{page}api/devices.csv");
            Assert.MatchesRegex("\nRoof,.*\nPT-1,,Missing,,0,,60,.*Not joined", sheet);
        });
    }

    [TestMethod]
    public async Task EachRadioIsAnAccessPointAndOneMayGo()
    {
        string other = Path.Combine(_folder, "other");
        using var first = new MeshBehindTerminal(Radio, motes: 0, speed: 1);
        using var second = new MeshBehindTerminal(other, motes: 0, speed: 1);
        await SocketClient.Visit(
            ["gateway", "--radio", Radio, "--radio", other, "--join-key", Key, "--hart-ip", "0"], port =>
            {
                second.Dispose();
                int frames = first.Frames;
                SocketClient.Until(() => first.Frames > frames);
                using var client = new SocketClient(port);
                Assert.AreEqual(0, client.Ask(Gateway, 0).Code);
            });
    }

    [TestMethod]
    public void AModuleIsReadyOnlyWhileItTakesItsTables()
    {
        using var mesh = new MeshBehindTerminal(Radio, motes: 0, speed: 10) { LongestWrite = 64 };
        using var loop = new RadioLoop(NewGateway(), mesh);
        loop.Add(Radio, MoteLine.Open(Radio, RadioLink.DefaultBaudRate, default));
        RadioLine line = loop.Lines[0];
        List<string> news = [];
        line.Changed += news.Add;
        void RunUntil(Func<bool> condition)
        {
            long end = loop.Now + (600 * Time.Second);
            loop.Run(() => condition() || loop.Now > end);
            Assert.IsTrue(condition());
        }

        RunUntil(() => news.Count == 2);
        Assert.IsFalse(line.IsReady);
        Assert.IsTrue(news.TrueForAll(each => each.StartsWith("Warning", StringComparison.Ordinal)));
        Assert.Contains("MSDDisable", line.Diagnose(RadioLink.DefaultBaudRate));

        mesh.LongestWrite = int.MaxValue;
        RunUntil(() => line.IsReady);
        news.Clear();
        mesh.ResetModule();
        RunUntil(() => news.Count == 2);
        Assert.Contains("has restarted", news[0]);
        Assert.Contains("is back", news[1]);
    }

    // The gateway goes by the simulation's clock here, so a busy computer slows both alike.
    [TestMethod]
    public async Task AMoteJoinsAndIsWrittenToThroughTheTerminal()
    {
        using var mesh = new MeshBehindTerminal(Radio, motes: 1, speed: 10);
        NetworkGateway gateway = NewGateway();
        using var loop = new RadioLoop(gateway, mesh);
        loop.Add(Radio, MoteLine.Open(Radio, RadioLink.DefaultBaudRate, default));
        using var listener = new HartIpListener(
            new HartIpServer(new HostInterface(gateway, new StateStore())), new(System.Net.IPAddress.Loopback, 0),
                loop.Post);
        Task running = Task.Factory.StartNew(() => loop.Run(() => false), TaskCreationOptions.LongRunning);

        using var client = new SocketClient(listener.Address.Port);
        SocketClient.Until(() => client.Ask(GatewayRig.First, 22, Hex.Tag("boiler")).Code == 0);
        Assert.AreEqual(Hex.Tag("boiler"), client.Ask(Gateway, 84, "0001").Text(12, 32));

        mesh.Dispose();
        Assert.Contains("has gone",
            (await Assert.ThrowsAsync<CommandException>(() => running.WaitAsync(TimeSpan.FromSeconds(60)))).Message);
    }

    [TestMethod]
    [TestCategory("RealTime")]
    public async Task InRealTimeMotesRejoinAGatewayThatWasKilled()
    {
        if (Environment.GetEnvironmentVariable("WHART_SLOW_TESTS") == null)
        {
            Assert.Inconclusive("This takes minutes of real time. Set WHART_SLOW_TESTS=1 to run it.");
        }

        using var mesh = new MeshBehindTerminal(Radio, motes: 3, speed: 1);
        await RunAndKill(["--join-key", Key, "--allow-key-commands"], client =>
        {
            client.Ask(Gateway, 821, "04");
            Assert.AreEqual(0, client.Ask(Gateway, 851, "00 0002 0000000000").Code);
            SocketClient.Until(() => new StateStore(State).State.JoinKeys.Count == 3);
        });
        await RunAndKill([], client =>
        {
            client.Ask(Gateway, 822).Is(0, "04");
            client.Ask(GatewayRig.Second, 22, Hex.Tag("boiler")).Is(0, Hex.Tag("boiler"));
        });
    }

    private static NetworkGateway NewGateway() => new(new GatewayOptions
    {
        NetworkId = Scenario.DefaultNetworkId,
        JoinKey = Scenario.BenchKey,
        Aes = PlatformAes.Instance,
        Random = new SeededRandom(1),
    });

    private async Task RunAndKill(string[] options, Action<SocketClient> visit)
    {
        string[] arguments =
            [typeof(Whart).Assembly.Location, "gateway", "--radio", Radio, "--state", State, "--hart-ip", "0"];
        using Process gateway = Process.Start(
            new ProcessStartInfo("dotnet", [.. arguments, .. options]) { RedirectStandardError = true })!;
        try
        {
            var clock = Stopwatch.StartNew();
            using var client = new SocketClient(SocketClient.PortIn((await gateway.StandardError.ReadLineAsync())!));
            SocketClient.Until(() => client.Ask(Gateway, 74).Integer(3, 2) == 4, seconds: 1500);
            Console.WriteLine($"All motes were operational after {clock.Elapsed.TotalSeconds:F0} s.");
            visit(client);
        }
        finally
        {
            gateway.Kill();
            await gateway.WaitForExitAsync();
        }
    }

    /// <summary>The bench's network, with its own gateway unplugged from the access point's module.</summary>
    private sealed class MeshBehindTerminal : TimeProvider, IDisposable
    {
        private readonly Network _network;
        private readonly Pacer _pacer;
        private readonly PortBridge _bridge;
        private readonly CancellationTokenSource _stop = new();
        private readonly Thread _thread;

        public MeshBehindTerminal(string link, int motes, double speed)
        {
            _network = new Network(new Scenario { Motes = motes });
            _network.GatewayProcessor.Stop();
            _network.Air.FrameStarted += _ => Frames++;
            _pacer = new Pacer(_network.Queue, speed);
            var module = _network.Modules["ap-1"];
            ByteSink take = module.FromHost.Receiver!;
            module.FromHost.Receiver = (bytes, offset, count) => take(bytes, offset, count > LongestWrite ? 0 : count);
            _bridge = new PortBridge(new PseudoTerminal(link), _pacer, module.FromHost, module.ToHost);
            _thread = new Thread(() => _pacer.Run(_stop.Token));
            _thread.Start();
        }

        public int Frames { get; private set; }

        /// <summary>The line drops longer writes.</summary>
        public int LongestWrite { get; set; } = int.MaxValue;

        public override long TimestampFrequency => Time.Second;

        public override long GetTimestamp() => _network.Queue.Now;

        public void ResetModule() => _pacer.Post(_network.Modules["ap-1"].PowerOn);

        public void Dispose()
        {
            if (_thread.IsAlive)
            {
                _stop.Cancel();
                _thread.Join();
                _bridge.Dispose();
                _pacer.Dispose();
                _stop.Dispose();
            }
        }
    }
}
