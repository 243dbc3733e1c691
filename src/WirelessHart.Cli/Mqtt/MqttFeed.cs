using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using WirelessHart.Captures.Printing;
using WirelessHart.Cli.Devices;
using WirelessHart.Gateway;
using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Cli.Mqtt;

/// <summary>
/// Makes messages of the readings, events and states of a gateway's devices, on the gateway's thread.
/// </summary>
internal sealed class MqttFeed
{
    private readonly SubDevices _devices;
    private readonly string _gateway;
    private readonly Topics _topics;
    private readonly Action<Letter> _send;

    // An instrument that has left its adapter is in no list of the gateway, and must still be shown as lost.
    private readonly Dictionary<long, SubDevice> _known = [];
    private Dictionary<string, (DeviceEntry Device, DeviceState State)> _states = [];
    private HashSet<string> _sharedTags = [];

    public MqttFeed(HostInterface host, NetworkEvents events, Topics topics, Action<Letter> send)
    {
        (_devices, _gateway, _topics, _send) = (host.Devices, $"{host.UniqueId:x10}", topics, send);
        _devices.Published += OnPublished;
        _devices.ListChanged += ReviewStates;
        events.StateChanged += _ => ReviewStates();
        events.Alarmed += OnAlarm;
        ReviewStates();
    }

    /// <summary>
    /// What must replace a state that an earlier run of this gateway left at the broker, or null if it is no such
    /// thing. The device is lost until it joins again.
    /// </summary>
    public static byte[]? Outdate(byte[] retained, long gatewayId)
    {
        try
        {
            if (JsonNode.Parse(retained) is not JsonObject state || $"{state["gateway"]}" != $"{gatewayId:x10}"
                || $"{state["state"]}" == NameOf(DeviceState.Lost))
            {
                return null;
            }

            (state["time"], state["state"]) = (Publication.Stamp(DateTime.UtcNow), NameOf(DeviceState.Lost));
            return Encoding.UTF8.GetBytes(Printer.Text(state));
        }
        catch (Exception problem) when (problem is JsonException or ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }

    private static string NameOf(DeviceState state) => state.ToString().ToLowerInvariant();

    private static DeviceEntry EntryOf(SubDevice device) => new(DeviceEntry.TagOf(device.LongTag), device.UniqueId);

    private void Send(string topic, JsonObject content, bool retained = false) =>
        _send(new Letter(topic, Encoding.UTF8.GetBytes(Printer.Text(content)), retained));

    // Two devices in one topic would mix their readings.
    private string TopicOf(DeviceEntry device, string kind) =>
        _topics.Of(device.Tag == "" || _sharedTags.Contains(device.Tag) ? device.Id : device.Tag, kind);

    private void OnPublished(SubDevice device, int number, Reply reply)
    {
        var publication = new Publication(DateTime.UtcNow, EntryOf(device), new Explanation(number, reply));
        string kind = number switch
        {
            CommandNumber.RawData => "raw",
            CommandNumber.AcknowledgeEvent => "event",
            _ => "reading",
        };
        Send(TopicOf(publication.Device, kind), publication.Json());
    }

    private void OnAlarm(DeviceRecord reporter, int number, int subject)
    {
        DeviceEntry device = EntryOf(_devices.Of(reporter));
        JsonObject alarm = Publication.Heading(DateTime.UtcNow, device);
        (alarm["command"], alarm["name"], alarm["subject"]) = (number, CommandNames.Of(number), $"{subject:x4}");
        Send(TopicOf(device, "event"), alarm);
    }

    private void ReviewStates()
    {
        foreach (SubDevice device in _devices.All.Concat(_devices.Live).Where(each => !each.Record.IsAccessPoint))
        {
            _known[device.UniqueId] = device;
        }

        // A device that is lost gives up its tag's topic to the one that replaces it.
        (DeviceEntry Device, DeviceState State)[] all =
            [.. _known.Values.Select(device => (EntryOf(device), device.Record.State))];
        _sharedTags =
        [
            .. all.Where(each => each.State != DeviceState.Lost).CountBy(each => each.Device.Tag)
                .Where(tag => tag.Value > 1).Select(tag => tag.Key),
        ];
        Dictionary<string, (DeviceEntry Device, DeviceState State)> before = _states;
        _states = all.GroupBy(each => TopicOf(each.Device, "state"))
            .ToDictionary(topic => topic.Key, topic => topic.MaxBy(each => each.State));
        foreach (string topic in before.Keys.Except(_states.Keys))
        {
            _send(new Letter(topic, [], IsRetained: true));
        }

        foreach ((string topic, (DeviceEntry device, DeviceState state)) in _states.Except(before))
        {
            JsonObject content = Publication.Heading(DateTime.UtcNow, device);
            (content["gateway"], content["state"]) = (_gateway, NameOf(state));
            Send(topic, content, retained: true);
        }
    }
}
