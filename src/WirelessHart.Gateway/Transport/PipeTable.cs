using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Transport;

/// <summary>The transport pipes to each device: one in the manager's session, and one in the gateway's.</summary>
internal sealed class PipeTable
{
    private readonly Dictionary<DeviceRecord, RequestPipe> _ofManager = [];
    private readonly Dictionary<DeviceRecord, RequestPipe> _ofGateway = [];
    private readonly Dictionary<int, BroadcastPipe> _broadcasts = [];

    /// <summary>The pipe to all devices of the manager or of the gateway, by its nickname.</summary>
    public BroadcastPipe Broadcasts(int peer) => _broadcasts[peer];

    public RequestPipe? Manager(DeviceRecord device) => _ofManager.GetValueOrDefault(device);

    public RequestPipe? Gateway(DeviceRecord device) => _ofGateway.GetValueOrDefault(device);

    /// <summary>The pipe whose wired end has a nickname, or null.</summary>
    public RequestPipe? Find(DeviceRecord device, long peer) =>
        peer == Nickname.Manager ? Manager(device) : peer == Nickname.Gateway ? Gateway(device) : null;

    public void Add(BroadcastPipe pipe) => _broadcasts[pipe.Peer] = pipe;

    public void Add(DeviceRecord device, RequestPipe pipe) =>
        (pipe.Session.Peer == Nickname.Manager ? _ofManager : _ofGateway)[device] = pipe;

    /// <summary>Forgets a device's pipes, and returns them to be closed.</summary>
    public List<RequestPipe> Remove(DeviceRecord device)
    {
        _ofManager.Remove(device, out RequestPipe? ofManager);
        _ofGateway.Remove(device, out RequestPipe? ofGateway);
        return [.. new[] { ofManager, ofGateway }.OfType<RequestPipe>()];
    }

    /// <summary>
    /// Sends aggregated requests in the gateway's session. The callback gets the two status bytes and the responses,
    /// or null if the device could not be reached.
    /// </summary>
    public void Send(DeviceRecord device, byte[] commands, Action<byte[]?> done) =>
        Enqueue(Gateway(device), commands, done);

    /// <summary>As <see cref="Send"/>, in the manager's session.</summary>
    public void Manage(DeviceRecord device, byte[] commands, Action<byte[]?> done) =>
        Enqueue(Manager(device), commands, done);

    private static void Enqueue(RequestPipe? pipe, byte[] commands, Action<byte[]?> done)
    {
        if (pipe == null)
        {
            done(null);
        }
        else
        {
            pipe.Enqueue(commands, done);
        }
    }
}
