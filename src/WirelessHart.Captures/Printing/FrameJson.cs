using System.Text.Json.Nodes;
using WirelessHart.Captures.Decoding;

namespace WirelessHart.Captures.Printing;

/// <summary>A dissection for scripts: one JSON object on one line.</summary>
internal sealed class FrameJson(Func<Dissection, HartCommand, bool[]> findSecrets)
{
    public string Line(Dissection frame)
    {
        var json = new JsonObject
        {
            ["frame"] = frame.Frame.Number,
            ["asn"] = frame.Asn,
            ["type"] = FrameText.Name(frame.Header?.Type),
            ["source"] = frame.Header == null ? null : frame.Source.ToString(),
            ["destination"] = frame.Header == null ? null : frame.Destination.ToString(),
            ["authentic"] = frame.Authentic,
            ["commands"] = new JsonArray([.. frame.Packet?.Commands.Select(command => Command(frame, command)) ?? []]),
            ["problem"] = frame.Problem,
            ["timeMicroseconds"] = frame.Frame.Time,
            ["channel"] = frame.Frame.Channel,
            ["rss"] = frame.Frame.Rss,
            ["networkId"] = frame.Header?.NetworkId,
        };
        if (frame.Ack is { } ack)
        {
            json["ack"] = new JsonObject { ["code"] = ack.Code, ["adjustmentMicroseconds"] = ack.Adjustment };
        }

        if (frame.Packet is { } packet)
        {
            json["packet"] = Packet(packet);
        }

        if (frame.Packet?.Raw is { } raw)
        {
            json["payload"] = Hex(raw.Data, findSecrets(frame, raw));
        }

        return json.ToJsonString();
    }

    private static JsonObject Packet(Packet packet)
    {
        var json = new JsonObject
        {
            ["source"] = packet.Source.ToString(),
            ["destination"] = packet.Destination.ToString(),
            ["authentic"] = packet.Authentic,
            ["joinKeyed"] = packet.Header.JoinKeyed,
            ["counter"] = packet.Header.Counter,
            ["ttl"] = packet.Header.Ttl,
            ["graph"] = packet.Header.GraphId,
        };
        if (packet.Transport != null)
        {
            json["acknowledged"] = packet.IsAcknowledged;
            json["response"] = packet.IsResponse;
            json["broadcast"] = packet.IsBroadcast;
            json["sequence"] = packet.Sequence;
        }

        return json;
    }

    // Hidden bytes become zeros, so that the data stay hex and every field keeps its place.
    private static string Hex(byte[] data, bool[] secret) =>
        Convert.ToHexStringLower([.. data.Select((value, at) => secret[at] ? (byte)0 : value)]);

    private JsonObject Command(Dissection frame, HartCommand command)
    {
        bool[] secret = findSecrets(frame, command);
        var json = new JsonObject
        {
            ["number"] = command.Number,
            ["name"] = CommandNames.Of(command.Number),
            ["data"] = Hex(command.Data, secret),
        };
        if (command.Code is { } code)
        {
            json["code"] = code;
            json["meaning"] = ResponseNames.Of(command.Number, code);
        }

        if (secret.Contains(true))
        {
            json["keyHidden"] = true;
        }

        return json;
    }
}
