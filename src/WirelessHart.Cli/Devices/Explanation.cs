using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Printing;
using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Platform.Desktop;

namespace WirelessHart.Cli.Devices;

/// <summary>A response in words: the names of its command, code and status, and what its data say.</summary>
internal sealed record Explanation(int Number, Reply Reply)
{
    public bool IsRaw => Number == CommandNumber.RawData;

    public string Name => IsRaw ? "Raw Data" : CommandNames.Of(Number);

    public string Meaning => ResponseNames.Of(Number, Reply.Code);

    public string Data => Convert.ToHexStringLower(Reply.Data);

    public string[] Status => [.. Field.NamesOf(Reply.Status, HostLayouts.DeviceStatus).Reverse()];

    /// <summary>The process values, if the command is one that reads them.</summary>
    public List<Variable> Values { get; } = ValuesIn(Number, Reply);

    /// <summary>Raw data as text, if they are that.</summary>
    public string? Text => IsRaw && Reply.Data.Length > 0 && Encoding.UTF8.GetString(Reply.Data) is var text
        && !text.Any(letter => letter == '\uFFFD' || (char.IsControl(letter) && !char.IsWhiteSpace(letter)))
        ? text
        : null;

    public (string Name, string Value)[] Fields => Values.Count > 0 || !Reply.Succeeded
        ? []
        : [.. CommandFields.Split(new HartCommand(Number, Reply.Code, Reply.Data))];

    /// <summary>What the data say, for people.</summary>
    public IEnumerable<(string Name, string Value)> Content =>
    [
        .. Values.Select(value => (value.Name, Show(value))), .. Fields,
        .. Text == null ? [] : new[] { ("text", SafeText.OneLine(Text)) },
    ];

    /// <summary>The line with which a command ends if this response is an error.</summary>
    public string Complaint => $"Command {Number} ended with HART code {Reply.Code}: {Meaning}" + Reply.Code switch
    {
        HartCode.AccessRestricted => ". It is not allowed from here, in this state, under a lock or with this key.",
        HartCode.DelayedResponseDead => ". The device does not answer.",
        _ => ".",
    };

    public static string Show(Variable value) =>
        (value.Value is { } number ? $"{number.ToString(CultureInfo.InvariantCulture)} {value.Units}".Trim() : "none")
        + (value.Quality is null or "good" ? "" : $" ({value.Quality})");

    public static JsonArray Json(IEnumerable<Variable> values) =>
    [
        .. values.Select(value => new JsonObject
        {
            ["name"] = value.Name, ["value"] = value.Value, ["units"] = value.Units, ["quality"] = value.Quality,
        }),
    ];

    /// <summary>Adds its properties to an object, and returns that.</summary>
    public JsonObject AddTo(JsonObject json)
    {
        (json["command"], json["name"], json["code"], json["meaning"]) = (Number, Name, Reply.Code, Meaning);
        (json["status"], json["data"]) = (new JsonArray([.. Status.Select(flag => (JsonNode)flag)]), Data);
        if (Values.Count > 0)
        {
            json["values"] = Json(Values);
        }

        if (Fields is { Length: > 0 } fields)
        {
            json["fields"] = new JsonArray(
                [.. fields.Select(field => new JsonObject { ["name"] = field.Name, ["value"] = field.Value })]);
        }

        if (Text is { } text)
        {
            json["text"] = text;
        }

        return json;
    }

    public void Print(Printer printer) => printer.Print(
        AddTo([]),
        [
            ("command", $"{Number} {Name}"), ("code", $"{Reply.Code} {Meaning}"),
            .. Status.Length == 0 ? [] : new[] { ("status", string.Join(", ", Status)) },
            .. Data == "" ? [] : new[] { ("data", Data) }, .. Content,
        ]);

    private static List<Variable> ValuesIn(int number, Reply reply)
    {
        byte[] response = SubDevice.Aggregated(number, [(byte)reply.Code, .. reply.Data.Take(byte.MaxValue - 1)]);
        CommandReader reader = new CommandReader().Start(response, 0, response.Length);
        return reader.MoveNext() ? Variable.In(reader) : [];
    }
}
