using System.CommandLine;
using WirelessHart.Cli.Usage;
using WirelessHart.Client;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Cli.Mote;

/// <summary><c>info</c> and <c>provision</c>.</summary>
internal static class SettingsVerbs
{
    public static void AddTo(MoteCommand mote)
    {
        mote.Add(new Command("info", "Show the mote's identity, state and stored settings"), _ => Info);
        AddProvision(mote);
    }

    private static void Info(MoteSession session)
    {
        MoteClient client = session.Client;
        MoteInfo info = session.Ask<MoteInfo>("describe itself", done => client.GetMoteInfo(done.Invoke));
        MoteStatus status = session.Status();
        NetworkInfo network = session.Network();
        Charge charge = session.Ask<Charge>("give its charge", done => client.GetCharge(done.Invoke));
        bool joined = status.State is MoteState.Connected or MoteState.Operational;
        MoteTime? time = joined ? session.Ask<MoteTime>("give the time", done => client.GetTime(done.Invoke)) : null;
        session.Printer.Table(new
        {
            state = status.State,
            alarms = MotePrinter.Names(status.Alarms),
            serialNumber = MotePrinter.Eui64(info.SerialNumber),
            macAddress = MotePrinter.Eui64(network.MacAddress),
            softwareVersion = info.SoftwareVersion.ToString(),
            apiVersion = info.ApiVersion,
            networkId = network.NetworkId,
            nickname = joined ? MotePrinter.Nickname(network.Nickname) : null,
            parents = status.Parents,
            utc = time == null ? null : MotePrinter.Utc(time),
            asn = time?.Asn,
            writeProtected = status.IsWriteProtected,
            uptimeSeconds = charge.UptimeSeconds,
            chargeMillicoulombs = charge.Millicoulombs,
            temperatureCelsius = Math.Round(charge.Temperature, 1),
            storedNetworkId = Stored<int>(session, done => client.GetStoredNetworkId(done.Invoke)),
            storedPowerDbm = Stored<int>(session, done => client.GetStoredTransmitPower(done.Invoke)),
            autojoin = Stored<bool>(session, done => client.GetStoredAutoJoin(done.Invoke)),
        });
    }

    // Older motes lack some parameters, and damaged storage has none to give.
    private static T? Stored<T>(MoteSession session, Action<Action<ResponseCode, T>> request)
        where T : struct => session.Try(request) is (ResponseCode.Ok, T value) ? value : null;

    private static void AddProvision(MoteCommand mote)
    {
        Option<int?> networkId = SharedOptions.Integer(
            "--network-id", "N", "The network to join; 0xFFFF joins the first one heard", 0, MoteClient.AnyNetwork);
        Option<byte[]?> joinKey = SharedOptions.JoinKey("The join key, 32 hex digits");
        Option<long?> address = SharedOptions.LongAddress("--mac-address", "An address in place of the serial number");
        Option<int?> power = SharedOptions.Integer("--power", "DBM", "Transmit power", sbyte.MinValue, sbyte.MaxValue);
        Option<string?> autojoin = SharedOptions.Parsed<string?>(
            "--autojoin", "on|off", "Join after each reset without being told", text =>
                text is "on" or "off" ? text : throw new FormatException("needs 'on' or 'off'"));
        var verb = new Command("provision", "Store settings in the mote")
        {
            networkId, joinKey, address, power, autojoin,
        };
        mote.Add(verb, parsed =>
        {
            List<(string Name, Action<MoteClient, Completed> Store)> settings = [];
            void Take<T>(string name, Option<T> option, Action<MoteClient, T, Completed> store)
            {
                if (parsed.GetResult(option) != null && parsed.GetValue(option) is { } value)
                {
                    settings.Add((name, (client, done) => store(client, value, done)));
                }
            }

            Take("network id", networkId, (client, value, done) => client.StoreNetworkId(value!.Value, done));
            Take("join key", joinKey, (client, value, done) => client.StoreJoinKey(value!, done));
            Take("MAC address", address, (client, value, done) => client.StoreMacAddress(value!.Value, done));
            Take("power", power, (client, value, done) => client.StoreTransmitPower(value!.Value, done));
            Take("autojoin", autojoin, (client, value, done) => client.StoreAutoJoin(value == "on", done));
            return settings.Count > 0
                ? session => Provision(session, settings, parsed.GetValue(autojoin) == "on")
                : throw CommandException.BadInput("There is nothing to store. Give --network-id, --join-key or both.");
        });
    }

    private static void Provision(
        MoteSession session, List<(string Name, Action<MoteClient, Completed> Store)> settings, bool autojoin)
    {
        foreach ((string name, Action<MoteClient, Completed> store) in settings)
        {
            session.Do($"store the {name}", done => store(session.Client, done));
        }

        bool needsReset = autojoin || session.Status().State != MoteState.Idle;
        session.Printer.Table(new { stored = settings.Select(setting => setting.Name), needsReset });
        session.Printer.Progress($"Next: {session.Verb(needsReset ? "reset" : "join")}");
    }
}
