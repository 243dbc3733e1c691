using System.CommandLine;
using System.Text;
using WirelessHart.Cli.Devices;
using WirelessHart.Cli.Usage;
using WirelessHart.Client;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using static WirelessHart.Cli.Devices.DeviceVerbs;

namespace WirelessHart.Cli.Mote;

/// <summary><c>send</c> and <c>hart</c>.</summary>
internal static class TrafficVerbs
{
    private const int PatienceSeconds = 300;
    private const int MaxCommandData = ApiHeader.MaxSentFrame - ApiHeader.Length - 1 - CommandReader.HeaderLength;

    // What stands before a payload that is not HART (Serial API Guide 5.13).
    private static readonly byte[] NonHartPrefix = [0x00, 0x00, 0xFC, 0x12];

    public static void AddTo(MoteCommand mote)
    {
        AddSend(mote);

        Argument<int> number = new("COMMAND") { Description = "The number of a wireless command, such as 777" };
        Argument<string[]> data = new("HEX") { Description = "Its request data" };
        mote.Add(new Command("hart", "Have the mote carry out a wireless HART command") { number, data }, parsed =>
        {
            int command = parsed.GetValue(number);
            byte[] request = ParseBytes(parsed.GetValue(data), "The request data");
            return command is >= 0 and <= ushort.MaxValue && request.Length <= MaxCommandData
                ? session => Hart(session, command, request)
                : throw CommandException.BadInput(
                    $"A command has a number up to 65535 and up to {MaxCommandData} bytes.");
        });
    }

    private static void AddSend(MoteCommand mote)
    {
        Argument<string[]> hex = new("HEX")
        {
            Description = "The payload: two status bytes and HART responses, or 0000FC12 and any bytes",
        };
        Option<string?> text = new("--text") { Description = "Send this text behind 0000FC12", HelpName = "TEXT" };
        Option<int?> count = SharedOptions.Integer("--count", "N", "How many packets (default 1)", 1, int.MaxValue);
        Option<double?> period = SharedOptions.Number(
            "--period", "SECONDS", "The bandwidth to ask for, and the time between packets (default 8)", 0.1, 86400);
        Option<int?> service = SharedOptions.Integer("--service", "ID", "The service to use (default 1)", 0, 127);
        var verb = new Command("send", "Publish to the gateway, first getting bandwidth if need be")
        {
            hex, text, count, period, service,
        };
        mote.Add(verb, parsed =>
        {
            byte[] payload = (ParseBytes(parsed.GetValue(hex), "The payload"), parsed.GetValue(text)) switch
            {
                ([], string words) => [.. NonHartPrefix, .. Encoding.UTF8.GetBytes(words)],
                ({ Length: >= 4 } bytes, null) => bytes,
                (_, null) => throw CommandException.BadInput(
                    "A payload needs two status bytes and a command number. Start it with 0000FC12, or use --text."),
                _ => throw CommandException.BadInput("Give the payload in hex or with --text, not both."),
            };
            int serviceId = parsed.GetValue(service) ?? 1, packets = parsed.GetValue(count) ?? 1;
            return payload.Length <= MoteClient.MaxPayload
                ? session => Send(session, serviceId, parsed.GetValue(period), payload, packets)
                : throw CommandException.BadInput(
                    $"The payload has {payload.Length} bytes; a packet takes {MoteClient.MaxPayload}.");
        });
    }

    private static void Send(MoteSession session, int serviceId, double? period, byte[] payload, int count)
    {
        if (session.Status().State is var state and not MoteState.Operational)
        {
            throw CommandException.Failed($"The mote is {state}, not Operational. Run '{session.Verb("join")}' first.");
        }

        Service service = Obtain(session, serviceId, period);
        double periodSeconds = service.Milliseconds / 1000.0;
        void Offer(Completed done) => session.Client.Send(
            Nickname.Gateway, serviceId, service.Domain, SendPriority.Medium, payload, 0, payload.Length, done);
        for (int sent = 0; sent < count; sent++)
        {
            session.Pause(sent > 0 ? periodSeconds : 0);
            ResponseCode code;
            double patienceEnds = session.Seconds + PatienceSeconds;
            while ((code = session.Try(Offer)) == ResponseCode.NoResources && session.Seconds < patienceEnds)
            {
                session.Pause(0.5);
            }

            session.Check("send", code);
        }

        session.Printer.Table(new { sent = count, bytes = payload.Length, service = serviceId, periodSeconds });
    }

    private static Service Obtain(MoteSession session, int id, double? period)
    {
        Service? Read() => session.Try<Service?>(done => session.Client.GetService(id, done.Invoke)).Value;
        int milliseconds = (int)Math.Round(1000 * (period ?? 8));
        if (Read() is { State: ServiceState.Active } present
            && (period == null || present.Milliseconds == milliseconds))
        {
            return present;
        }

        int? refusal = null;
        session.Ask<int>("ask for bandwidth", done => session.Client.RequestService(id, milliseconds, done.Invoke));
        session.Client.ServiceChanged += (change, code, service) =>
            refusal = service.Id == id && change == ServiceEvent.Rejected ? code : refusal;
        session.Printer.Progress($"Asking the manager for a packet every {milliseconds / 1000.0} s.");
        for (double end = session.Seconds + PatienceSeconds; session.Seconds < end; session.Pause(0.1))
        {
            Service? service = Read();
            if (refusal != null || service is null or { IsPending: false })
            {
                return refusal == null && service is { State: ServiceState.Active }
                    ? service
                    : throw CommandException.Failed("The manager gave no bandwidth"
                        + (refusal == null ? "" : $" (HART code {refusal})") + ". Try a longer --period.");
            }
        }

        throw CommandException.Failed(
            $"The manager did not answer within {PatienceSeconds} s. Check that it is running.");
    }

    private static void Hart(MoteSession session, int command, byte[] data)
    {
        byte[] request = [(byte)(command >> 8), (byte)command, (byte)data.Length, .. data];
        (ResponseCode code, byte[] response) = session.Try<byte[]>(
            done => session.Client.HartPayload(request, done.Invoke));
        if (code == ResponseCode.InvalidValue)
        {
            throw CommandException.Failed(
                $"Command {command} is the sensor's to answer. The mote takes wireless commands, such as 777.");
        }

        session.Check($"run command {command}", response.Length > CommandReader.HeaderLength || code != ResponseCode.Ok
            ? code
            : ResponseCode.BadResponse);
        var explained = new Explanation(
            command, new Reply(response[CommandReader.HeaderLength], 0, response[CommandReader.ErrorLength..]));
        session.Printer.Explain(explained);
        if (!explained.Reply.Succeeded)
        {
            throw CommandException.Failed(explained.Complaint);
        }
    }
}
