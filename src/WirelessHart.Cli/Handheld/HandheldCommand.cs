using System.CommandLine;
using System.Text.Json.Nodes;
using WirelessHart.Cli.Devices;
using WirelessHart.Cli.Mote;
using WirelessHart.Cli.Usage;
using WirelessHart.Handheld;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Radio;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Handheld;

/// <summary><c>whart handheld VERB</c>: talks to one device directly, over a radio module.</summary>
internal sealed class HandheldCommand : Command
{
    private const long DefaultId = 0xE0FC_000001;
    private const double DefaultTimeout = 900;
    private const int NicknameDigits = 4;
    private const int IdDigits = 10;

    private readonly Option<string?> _radio =
        SharedOptions.Path("--radio", "PORT", "The radio module: a serial device, or tcp://HOST:PORT");

    private readonly Option<int?> _baud = SharedOptions.Integer(
        "--baud", "N", $"The speed of its serial line (default {RadioLink.DefaultBaudRate})", 9600, 4_000_000);

    private readonly Option<bool> _bench =
        new("--bench") { Description = "Use a simulated module, beside mote-1 of a simulated network" };

    private readonly Option<bool> _ownNetwork =
        new("--own-network") { Description = "Form a network with a device that is searching for one" };

    private readonly Option<string?> _device = SharedOptions.Parsed<string?>(
        "--device", "HEX", "The device's nickname. With --own-network its unique id (default: the first to join)",
        text => HexText.Digits(text) is { Length: NicknameDigits or IdDigits } digits
            ? digits
            : throw new FormatException("needs a nickname of 4 hex digits or a unique id of 10"));

    private readonly Option<int?> _networkId =
        SharedOptions.NetworkId("The network that the device is in, or is searching for (default 1229)");

    private readonly Option<byte[]?> _joinKey = SharedOptions.JoinKey("The join key of that network");

    private readonly Option<long?> _id = SharedOptions.Parsed<long?>(
        "--id", "HEX", $"The handheld's own unique id (default {DefaultId:x10})",
        text => Bytes.Read(HexText.Parse(text, IdDigits / 2), 0, IdDigits / 2));

    private readonly Option<double?> _timeout = SharedOptions.Number(
        "--timeout", "SECONDS", $"How long each step may take (default {DefaultTimeout})", 1, 86400);

    public HandheldCommand()
        : base("handheld", "Talk to one device directly, as a WirelessHART handheld on a radio module.")
    {
        Option[] options = [_radio, _baud, _bench, _ownNetwork, _device, _networkId, _joinKey, _id, _timeout];
        foreach (Option option in options)
        {
            option.Recursive = true;
            Add(option);
        }

        AddProvision(new DeviceVerbs(this, Open));
    }

    // The join counter must rise from run to run, and the time does without anything being stored.
    private static long JoinCounter() => (long)(DateTime.UtcNow - new DateTime(2025, 1, 1)).TotalSeconds;

    private void AddProvision(DeviceVerbs verbs)
    {
        Option<int?> network =
            SharedOptions.Integer("--new-network-id", "N", "The network that it is to join", 0, Limits.NetworkId);
        Option<byte[]?> key =
            SharedOptions.Parsed<byte[]?>("--new-join-key", "HEX", "That network's join key", HexText.ParseKey);
        network.Required = key.Required = true;
        var provision = new Command("provision", "Give the device its network, with --own-network") { network, key };
        verbs.Add(provision, parsed =>
            !parsed.GetValue(_ownNetwork)
            ? throw CommandException.BadInput("A device takes a join key only from its manager. Give --own-network.")
            : session =>
            {
                DeviceEntry device = session.Access.List()[0];
                int id = parsed.GetValue(network)!.Value;

                // Write protection refuses the id, and the key must then stay too.
                Write(CommandNumber.WriteNetworkId, new ByteWriter(2).UInt16(id).Buffer);
                Write(CommandNumber.WriteJoinKey, parsed.GetKey(key)!);
                session.Printer.Print(
                    new JsonObject { ["tag"] = device.Tag, ["id"] = device.Id, ["networkId"] = id },
                    [(device.Name, $"now searches for network {id}")]);

                void Write(int number, byte[] data)
                {
                    if (session.Send(device, number, data) is { Reply.Succeeded: false } refusal)
                    {
                        throw CommandException.Failed(refusal.Complaint);
                    }
                }
            });
    }

    private HandheldAccess Open(ParseResult parsed, CancellationToken cancellation)
    {
        (bool own, bool bench, string? device) =
            (parsed.GetValue(_ownNetwork), parsed.GetValue(_bench), parsed.GetValue(_device));
        string? problem = bench == (parsed.GetValue(_radio) != null) ? "Give either --radio PORT or --bench."
            : !bench && parsed.GetKey(_joinKey) == null ? "Give the network's join key with --join-key."
            : own ? (device?.Length == NicknameDigits ? "With --own-network, --device needs a unique id." : null)
            : device?.Length == IdDigits || (device == null && !bench) ? "Give the device's nickname with --device."
            : null;
        long? target = problem != null ? throw CommandException.BadInput(problem)
            : device == null ? null
            : Convert.ToInt64(device, 16);
        long id = parsed.GetValue(_id) ?? DefaultId;
        (IHandheldDriver driver, HandheldPorts ports) =
            bench ? OnBench(parsed, id, ref target) : OnRadio(parsed, cancellation);
        var visit = new HandheldVisit(
            driver, own ? new OwnNetwork(ports, target) : new VisitingHandheld(ports, id, JoinCounter(), (int)target!),
            Scenario.Microseconds(parsed.GetValue(_timeout) ?? DefaultTimeout), cancellation);
        try
        {
            visit.Open(awaited => parsed.InvocationConfiguration.Error.WriteLine($"Waiting for {awaited}."));
            return new HandheldAccess(visit);
        }
        catch
        {
            driver.Dispose();
            throw;
        }
    }

    private (IHandheldDriver, HandheldPorts) OnRadio(ParseResult parsed, CancellationToken cancellation)
    {
        var driver = new ModuleDriver(
            MoteLine.Open(parsed.GetValue(_radio)!, parsed.GetValue(_baud) ?? RadioLink.DefaultBaudRate, cancellation));
        return (driver, new HandheldPorts(
            driver, PlatformAes.Instance, new CryptographicRandom(),
            parsed.GetValue(_networkId) ?? Scenario.DefaultNetworkId, parsed.GetKey(_joinKey)!));
    }

    // For a network of its own, the bench's is off the air.
    private (IHandheldDriver, HandheldPorts) OnBench(ParseResult parsed, long id, ref long? target)
    {
        bool own = parsed.GetValue(_ownNetwork);
        var network = new Network(new Scenario
        {
            Motes = own ? 1 : 3,
            NetworkId = parsed.GetValue(_networkId) ?? Scenario.DefaultNetworkId,
            JoinKey = parsed.GetKey(_joinKey) ?? Scenario.BenchKey,
        });
        SensorNode mote = network.Nodes[0];
        if (own)
        {
            network.Modules["ap-1"].PowerOff();
        }
        else
        {
            network.Gateway.Requests.IsHandheld = device => device.UniqueId == id;
            network.Queue.RunUntil(300 * Time.Second);
            target ??= network.Gateway.Directory.ByAddress(mote.Mote.SerialNumber)!.Nickname;
        }

        var handheld = new BenchHandheld(network, mote.Name);
        return (handheld, handheld.Ports);
    }
}
