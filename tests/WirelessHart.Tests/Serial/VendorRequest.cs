using System.Text.Json;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Serial;

/// <summary>A request that one of the vendor's libraries was recorded sending.</summary>
internal sealed record VendorRequest(string Client, string Call, string Frame, string Unframed)
{
    /// <summary>The request without its length and without the flags of the link.</summary>
    public string Meaning => MeaningOf(Unframed);

    public static List<VendorRequest> All() =>
        Section("requests").Deserialize<List<VendorRequest>>(JsonSerializerOptions.Web)!;

    public static JsonElement Section(string name) =>
        JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Repository.Vector("serial-requests.json")))
            .GetProperty(name);

    public static string MeaningOf(string unframed) => $"{unframed[..2]} {unframed[4]} {unframed[6..]}";

    public static byte[] OnTheWire(string unframed)
    {
        var line = new Line();
        byte[] content = Convert.FromHexString(unframed);
        new HdlcEncoder(line).Send(content, content.Length);
        return line.Last;
    }

    /// <summary>Keeps the last frame written.</summary>
    public sealed class Line : IUart
    {
        public byte[] Last { get; private set; } = [];

        public void Write(byte[] buffer, int offset, int count) => Last = buffer[offset..(offset + count)];
    }
}
