using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// The devices that hosts can know of, and the live list of those that they can reach (SPEC-151 6.12).
/// </summary>
internal sealed class SubDevices
{
    public const int PerChannel = 64;

    private const int InvalidCard = 21;
    private const int InvalidChannel = 22;

    private readonly Scheduler _clock;
    private readonly DeviceDirectory _directory;
    private readonly PipeTable _pipes;
    private readonly StateStore _store;
    private readonly HostClients _clients;
    private readonly Dictionary<DeviceRecord, SubDevice> _all = [];
    private readonly WiredDevices _wired;
    private HashSet<SubDevice> _duplicates = [];
    private long _latency;

    public SubDevices(
        Scheduler clock, NetworkEvents events, DeviceDirectory directory, PipeTable pipes, StateStore store,
        HostClients clients)
    {
        _clock = clock;
        _directory = directory;
        _pipes = pipes;
        _store = store;
        _clients = clients;
        _wired = new WiredDevices(clock, events, pipes, Of, record => _all.Remove(record), OnListChanged);
        events.StateChanged += OnStateChanged;
        events.Arrived += OnArrived;
        events.Published += OnPublished;
        events.PublishedRaw += (record, raw) =>
            Published?.Invoke(Of(record), CommandNumber.RawData, new Reply(HartCode.Success, 0, raw.Data));
        events.Reported += (record, report) => Of(record).Statistics.Read(record, report);
        OnListChanged();
    }

    /// <summary>
    /// Raised with the number and the content of each published response, once it is cached. Raw data come as a
    /// response to <see cref="CommandNumber.RawData"/>.
    /// </summary>
    public event Action<SubDevice, int, Reply>? Published;

    /// <summary>Raised when a device has entered or left the live list, or has a new long tag.</summary>
    public event Action? ListChanged;

    public IEnumerable<SubDevice> All => _directory.All.Select(Of);

    /// <summary>The operational motes by nickname, then their wired instruments. The first has index 1.</summary>
    public List<SubDevice> Live { get; private set; } = [];

    public int Channels => 1 + (_directory.All.Count / PerChannel);

    public bool HasDuplicates => _duplicates.Count > 0;

    public SubDevice Of(DeviceRecord record) => _all.TryGetValue(record, out SubDevice? device)
        ? device
        : _all[record] = new SubDevice(record, _clock, _pipes, _store, OnListChanged);

    public SubDevice? ByUniqueId(long uniqueId) => Find(uniqueId, ~0L);

    public SubDevice? ByAddress(long address) => Find(address, HartFrame.AddressMask)
        ?? Live.Find(device => (device.UniqueId & HartFrame.AddressMask) == address);

    public SubDevice? ByIndex(int index) => Live.ElementAtOrDefault(index - 1);

    public SubDevice? At(int channel, int pollingAddress) =>
        Live.Find(device => (device.Channel, device.PollingAddress) == (channel, pollingAddress));

    public bool IsDuplicate(SubDevice device) => _duplicates.Contains(device);

    public int CheckChannel(int card, int channel) =>
        card != 0 ? InvalidCard : channel >= Channels ? InvalidChannel : HartCode.Success;

    public void OnListChanged()
    {
        IEnumerable<SubDevice> Sharing<T>(IEnumerable<SubDevice> devices, Func<SubDevice, T> key) =>
            devices.GroupBy(key).Where(group => group.Count() > 1).SelectMany(group => group);

        Live = [.. All.Where(device => device.IsLive), .. _wired.Live];
        _duplicates =
        [
            .. Sharing(Live, device => device.UniqueId & HartFrame.AddressMask),
            .. Sharing(Live.Where(device => device.LongTag[0] != 0), device => Convert.ToHexString(device.LongTag)),
        ];
        foreach (HostClient client in _clients.All)
        {
            client.ListChanged = true;
        }

        ListChanged?.Invoke();
    }

    // A replaced mote may have left a record under the same id.
    private SubDevice? Find(long id, long mask) =>
        All.Where(device => (device.UniqueId & mask) == id).MaxBy(device => device.Record.State);

    private void OnStateChanged(DeviceRecord record)
    {
        SubDevice device = Of(record);
        if (record.State == DeviceState.Joining)
        {
            device.Statistics.OnJoin();
            device.Cache.Flush();
            device.Derived.Review();
        }

        if (device.IsLive != Live.Contains(device))
        {
            _wired.OnStateChanged(device);
            OnListChanged();
            device.WasChanged = true;
            if (device.IsLive && (record.Identity.Length == 0 || record.LongTag.Length == 0))
            {
                device.Identify();
            }
        }
    }

    private void OnArrived(DeviceRecord record, Arrival arrival)
    {
        _latency = arrival.Latency;
        Of(record).Statistics.Count(arrival);
    }

    private void OnPublished(DeviceRecord record, CommandReader responses)
    {
        SubDevice device = Of(record);
        device.Statistics.Bursts++;
        device.WatchConfiguration();
        while (responses.MoveNext() && responses.Number != CommandNumber.RawData)
        {
            if (responses.Length > 0 && !responses.Truncated && HartCode.IsSuccessOrWarning(responses.Byte(0)))
            {
                byte[] data = Bytes.Slice(responses.Buffer, responses.Offset + 1, responses.Length - 1);
                if (responses.Number == FrameRouter.SendToSubDevice && device.Tunnel == null)
                {
                    _wired.OnPublished(record, data);
                    continue;
                }

                var reply = new Reply(responses.Byte(0), device.Status, data);
                device.Cache.Store(responses.Number, reply, _latency);
                if (responses.Number == CommandNumber.ReadDeviceVariables)
                {
                    device.Derived.OnPublished();
                }

                Published?.Invoke(device, responses.Number, reply);
            }
        }
    }
}
