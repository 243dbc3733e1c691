using System.CommandLine;
using WirelessHart.Cli.Usage;
using WirelessHart.Client;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Cli.Mote;

/// <summary><c>join</c>, <c>watch</c>, <c>disconnect</c> and <c>reset</c>.</summary>
internal static class NetworkVerbs
{
    private const double Year = 365 * 24 * 3600;

    public static void AddTo(MoteCommand mote)
    {
        Option<double?> timeout = SharedOptions.Number(
            "--timeout", "SECONDS", "How long to wait (default 600)", 0, Year);
        Option<int?> dutyCycle = SharedOptions.Integer(
            "--duty-cycle", "PERCENT", "How much of the time to listen for the network (default 100)", 1, 100);
        mote.Add(
            new Command("join", "Join the network, and wait until the mote is Operational") { timeout, dutyCycle },
            parsed => session => Join(session, parsed.GetValue(dutyCycle) ?? 100, parsed.GetValue(timeout) ?? 600));

        Option<double?> seconds = SharedOptions.Number("--seconds", "S", "Stop after this long", 0, Year);
        Option<bool> search = new("--search") { Description = "First have an idle mote listen for advertisements" };
        mote.Add(
            new Command("watch", "Print the mote's notifications until interrupted") { seconds, search },
            parsed => session => Watch(session, parsed.GetValue(search), parsed.GetValue(seconds) ?? Year));

        mote.Add(new Command("disconnect", "Take leave of the network, and wait for the mote to boot"), _ => session =>
        {
            session.Restart("disconnect", session.Client.Disconnect, seconds: 60);
            session.Printer.Table(new { state = session.Status().State });
        });
        mote.Add(new Command("reset", "Reset the mote, and wait for it to boot"), _ => session =>
        {
            session.Restart("reset", session.Client.Reset);
            session.Printer.Table(new { state = session.Status().State });
        });
    }

    private static void Join(MoteSession session, int percent, double timeout)
    {
        MoteClient client = session.Client;
        MoteState state = session.Status().State;
        if (state is not (MoteState.Negotiating or MoteState.Connected or MoteState.Operational))
        {
            session.Do("set its duty cycle", done => client.SetJoinDutyCycle(percent * byte.MaxValue / 100, done));
            if (state != MoteState.Searching)
            {
                session.Do("join", client.Join);
            }
        }

        // No event reports Searching or Connected, and events from before this run may still arrive, so ask.
        bool requested = false;
        for (MoteState shown = MoteState.Init; (state = session.Status().State) != MoteState.Operational; shown = state)
        {
            requested |= state == MoteState.Negotiating;
            if (state != shown)
            {
                session.Printer.Progress($"{session.Seconds,6:F1} s  {state}");
            }

            bool gaveUp = state is MoteState.Idle or MoteState.Disconnected;
            if (gaveUp || session.Seconds > timeout)
            {
                string mend = requested || gaveUp
                    ? "Check its join key, and that the manager admits it."
                    : $"If network {session.Network().NetworkId} is out of its reach: after a reset, "
                        + $"'{session.Verb("watch")} --search' shows which networks it hears.";
                throw CommandException.Failed(
                    (gaveUp ? "The mote gave up joining. " : $"The mote is still {state} after {timeout} s. ") + mend);
            }

            session.Pause(0.1);
        }

        NetworkInfo network = session.Network();
        session.Printer.Table(new
        {
            state,
            networkId = network.NetworkId,
            nickname = MotePrinter.Nickname(network.Nickname),
        });
    }

    private static void Watch(MoteSession session, bool search, double duration)
    {
        PrintNotifications(session);
        MoteState state = session.Status().State;
        if (search && state != MoteState.PromiscuousListen)
        {
            session.Do("search", session.Client.Search);
            state = MoteState.PromiscuousListen;
        }

        session.Printer.Progress($"The mote is {state}. Watching; Ctrl+C stops.");
        try
        {
            session.Pause(duration);
        }
        catch (OperationCanceledException)
        {
            // An interruption is how watching usually ends.
        }
    }

    private static void PrintNotifications(MoteSession session)
    {
        MoteClient client = session.Client;
        MotePrinter printer = session.Printer;
        double Now() => Math.Round(session.Seconds, 3);
        client.EventsReceived += (events, state, alarms) => printer.Line(new
        {
            seconds = Now(),
            notification = "events",
            events = MotePrinter.Names(events),
            state,
            alarms = MotePrinter.Names(alarms),
        });
        client.PacketReceived += packet => printer.Line(new
        {
            seconds = Now(),
            notification = "dataReceived",
            source = MotePrinter.Nickname(packet.Source),
            needsReply = packet.NeedsReply,
            payload = Convert.ToHexStringLower(packet.Payload),
        });
        client.ServiceChanged += (change, managerCode, service) => printer.Line(new
        {
            seconds = Now(),
            notification = "serviceIndication",
            change,
            managerCode,
            service = service.Id,
            state = service.State,
            domain = service.Domain,
            milliseconds = service.Milliseconds,
        });
        client.TimeIndicated += time => printer.Line(
            new { seconds = Now(), notification = "timeIndication", utc = MotePrinter.Utc(time), asn = time.Asn });
        client.AdvertisementHeard += (networkId, nickname, rssi, joinPriority) => printer.Line(new
        {
            seconds = Now(),
            notification = "advReceived",
            networkId,
            nickname = MotePrinter.Nickname(nickname),
            rssi,
            joinPriority,
        });
        client.Suspended += durationSeconds => printer.Line(
            new { seconds = Now(), notification = "suspendStarted", durationSeconds });
    }
}
