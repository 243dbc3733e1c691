using System.CommandLine;
using WirelessHart.Cli.Usage;
using WirelessHart.Client;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Cli.Mote;

/// <summary>
/// <c>radiotest tx</c> and <c>radiotest rx</c>. Each ends with the reset that a mote needs after a test.
/// </summary>
internal static class RadioTestVerbs
{
    private const int DelayMicroseconds = 10_000;

    // Preamble, length byte and CRC, at 32 µs a byte like the rest.
    private const int PacketOverhead = 8;
    private const int ByteMicroseconds = 32;

    public static void AddTo(MoteCommand mote)
    {
        Command group = mote.AddGroup("radiotest", "Test the radio of an idle mote against another's");
        AddTransmit(mote, group);

        Option<int?> channel = Channel();
        Option<int?> seconds = SharedOptions.Integer("--seconds", "S", "How long to listen (default 10)", 1, 65535);
        Option<int?> station = SharedOptions.Integer("--station", "ID", "Count only this sender's packets", 1, 255);
        var verb = new Command("rx", "Count test packets") { channel, seconds, station };
        mote.Add(verb, parsed => session => Receive(
            session,
            parsed.GetValue(channel) ?? Hopping.FirstChannel,
            parsed.GetValue(seconds) ?? 10,
            parsed.GetValue(station) ?? 0), group);
    }

    private static Option<int?> Channel() =>
        SharedOptions.Integer("--channel", "N", "802.15.4 channel, 11 to 26 (default 11)", Hopping.FirstChannel, 26);

    private static void AddTransmit(MoteCommand mote, Command group)
    {
        Option<int?> channel = Channel();
        Option<RadioTestType?> type = SharedOptions.Parsed<RadioTestType?>(
            "--type", "packets|cca|modulation|wave", "What to send (default packets)", text => text switch
            {
                "packets" => RadioTestType.Packets,
                "cca" => RadioTestType.PacketsIfClear,
                "modulation" => RadioTestType.Modulation,
                "wave" => RadioTestType.Wave,
                _ => throw new FormatException("needs packets, cca, modulation or wave"),
            });
        Option<int?> packets = SharedOptions.Integer("--packets", "N", "How many packets (default 100)", 1, 65535);
        Option<int?> length = SharedOptions.Integer("--length", "BYTES", "The size of each (default 125)", 2, 125);
        Option<int?> seconds = SharedOptions.Integer(
            "--seconds", "S", "How long a steady signal lasts (default 10)", 1, 65535);
        Option<int?> power = SharedOptions.Integer("--power", "DBM", "Transmit power (default 8)", -128, 127);
        Option<int?> station = SharedOptions.Integer("--station", "ID", "A number that marks the packets", 0, 255);
        var verb = new Command("tx", "Send test packets or a steady signal")
        {
            channel, type, packets, length, seconds, power, station,
        };
        mote.Add(verb, parsed => session => Transmit(
            session,
            parsed.GetValue(channel) ?? Hopping.FirstChannel,
            parsed.GetValue(seconds) ?? 10,
            new TransmitTest
            {
                Type = parsed.GetValue(type) ?? RadioTestType.Packets,
                Repeats = parsed.GetValue(packets) ?? 100,
                PacketLengths = [parsed.GetValue(length) ?? 125],
                Delays = [DelayMicroseconds],
                Power = parsed.GetValue(power) ?? 8,
                StationId = parsed.GetValue(station) ?? 0,
            }), group);
    }

    private static void Transmit(MoteSession session, int channel, int steadySeconds, TransmitTest test)
    {
        bool steady = test.Type is RadioTestType.Modulation or RadioTestType.Wave;
        test.ChannelMask = 1 << (channel - Hopping.FirstChannel);
        session.Do("start the test", done => session.Client.TestTransmit(test, done));

        // No notification marks the end of a test, so reckon it, with a margin for the radio's turnaround.
        double each = (((test.PacketLengths[0] + PacketOverhead) * ByteMicroseconds) + DelayMicroseconds) / 1e6;
        double duration = steady ? steadySeconds : (1.1 * test.Repeats * each) + 0.2;
        session.Printer.Progress($"Sending on channel {channel} for {duration:0.#} s.");
        ThenReset(session, () => session.Pause(duration));
        session.Printer.Table(new { channel, type = test.Type, packets = steady ? (int?)null : test.Repeats });
    }

    private static void Receive(MoteSession session, int channel, int seconds, int station)
    {
        MoteClient client = session.Client;
        session.Do(
            "start the test", done => client.TestReceive(channel - Hopping.FirstChannel, seconds, station, done));
        session.Printer.Progress($"Listening on channel {channel} for {seconds} s.");
        ThenReset(session, () =>
        {
            session.Pause(seconds + 0.2);
            (int received, int failed) = session.Ask<(int, int)>(
                "give its counts", done => client.GetRadioStatistics((code, good, bad) => done(code, (good, bad))));
            session.Printer.Table(new { channel, received, failed });
        });
    }

    private static void ThenReset(MoteSession session, Action test)
    {
        try
        {
            test();
        }
        catch (OperationCanceledException)
        {
            // Do not leave a carrier on the air.
            session.IgnoreInterruption();
            session.Do("reset", session.Client.Reset);
            throw;
        }

        session.Restart("reset", session.Client.Reset);
    }
}
