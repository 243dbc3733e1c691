using System.CommandLine;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Captures.Printing;
using WirelessHart.Cli.Usage;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Commands;

/// <summary><c>whart decode</c>: explains a capture frame by frame.</summary>
internal sealed class DecodeCommand : Command
{
    private readonly Argument<string> _capture = new("CAPTURE")
    {
        Description = "A pcap, pcapng or TI PSD file of 802.15.4 frames, or - for standard input",
    };

    private readonly Option<byte[]?> _joinKey =
        SharedOptions.JoinKey("The join key, from which the other keys are learnt");

    private readonly Option<byte[][]> _networkKeys =
        SharedOptions.Keys("--network-key", "A network key, for a capture without a join. May be repeated");

    private readonly Option<byte[][]> _sessionKeys =
        SharedOptions.Keys("--session-key", "The key of any session, for a capture without a join. May be repeated");

    private readonly Option<Address?> _device = SharedOptions.Parsed<Address?>(
        "--device", "ADDRESS", "Show only the traffic of this nickname or long address", text => ParseAddress(text));

    private readonly Option<bool> _brief = new("--brief") { Description = "Show only packets, and frames that failed" };
    private readonly Option<bool> _showKeys = new("--show-keys") { Description = "Print the keys that commands carry" };
    private readonly Option<bool> _json = SharedOptions.Json();

    public DecodeCommand()
        : base("decode", "Explain a capture frame by frame, learning keys from the joins in it")
    {
        Add(_capture);
        Array.ForEach<Option>([_joinKey, _networkKeys, _sessionKeys, _device, _brief, _showKeys, _json], Add);
        SetAction(Run);
    }

    private static Address ParseAddress(string text) => HexText.Digits(text) is { Length: 4 or 16 } digits
        ? new Address(Convert.ToInt64(digits, 16), IsLong: digits.Length == 16)
        : throw new FormatException("needs a nickname of 4 hex digits or a long address of 16");

    private static bool Concerns(Dissection frame, Address device, KeyRing keys)
    {
        Address?[] ends = [frame.Source, frame.Destination, frame.Packet?.Source, frame.Packet?.Destination];
        return ends.Any(end => end is { } address && keys.NicknameOf(address) == keys.NicknameOf(device));
    }

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_capture);
        (bool asJson, bool brief) = (parsed.GetValue(_json), parsed.GetValue(_brief));
        (bool showKeys, Address? device) = (parsed.GetValue(_showKeys), parsed.GetValue(_device));
        TextWriter output = parsed.InvocationConfiguration.Output;
        var dissector = new Dissector(
            parsed.GetKey(_joinKey), parsed.GetValue(_networkKeys), parsed.GetValue(_sessionKeys));
        var text = new FrameText(FindSecrets);
        var json = new FrameJson(FindSecrets);
        var summary = new CaptureSummary(device);
        bool needsHeading = !asJson;

        foreach (Dissection frame in dissector.Dissect(
            path == "-" ? CaptureReader.Read(Console.OpenStandardInput(), "The input") : CaptureReader.Read(path)))
        {
            if (needsHeading)
            {
                needsHeading = false;
                output.WriteLine(FrameText.Heading);
            }

            bool wanted = device == null || (frame.Header != null && Concerns(frame, device.Value, KeysOf(frame)));
            summary.Add(frame, counted: wanted);
            if (wanted && (!brief || frame.Packet != null || frame.Failed))
            {
                output.WriteLine(asJson ? json.Line(frame) : string.Join(output.NewLine, text.Lines(frame)));
            }
        }

        foreach (string line in summary.Lines())
        {
            parsed.InvocationConfiguration.Error.WriteLine(line);
        }

        KeyRing KeysOf(Dissection frame) => dissector.KeysOf(frame.Header!.NetworkId);

        bool[] FindSecrets(Dissection frame, HartCommand command) =>
            showKeys ? new bool[command.Data.Length] : KeyFields.Find(command, KeysOf(frame));
    }
}
