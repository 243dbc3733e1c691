using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Brings devices into line with the plan. Nothing is queued: when a device is free, its next request is made from the
/// difference between plan and device at that moment, so a plan that changes leaves no stale commands behind.
/// </summary>
internal sealed class Configurator(NetworkGateway gateway)
{
    public const int UpstreamGraph = Npdu.FirstTableGraph;

    private readonly Queue<DeviceRecord> _awake = new();
    private readonly HashSet<DeviceRecord> _queued = [];

    public bool HasWork => _awake.Count > 0;

    /// <summary>The id of each device's route to the manager, and to the gateway.</summary>
    public static int RouteTo(int peer) => peer == Nickname.Manager ? 0 : 1;

    /// <summary>Call when a device may have something new to be told.</summary>
    public void Wake(DeviceRecord? device)
    {
        if (device != null && _queued.Add(device))
        {
            _awake.Enqueue(device);
        }
    }

    public void Run()
    {
        while (_awake.TryDequeue(out DeviceRecord? device))
        {
            _queued.Remove(device);
            if (device.IsAccessPoint || device.ManagerPipe is { IsIdle: true })
            {
                Configure(device);
            }
        }
    }

    private void Configure(DeviceRecord device)
    {
        var batch = new Batch();
        var links = new LinkWriter(gateway, device, batch);
        var settings = new SettingsWriter(gateway, device, batch);
        links.DeleteDeadEdges();
        links.AddEdges(established: false);
        if (device.State == DeviceState.Joining && !device.Uplinks.Exists(edge => edge.Graph != Installation.Absent))
        {
            // Its first parent is not ready yet.
            Send(device, batch);
            return;
        }

        settings.WriteWhatJoinsIt();
        links.AddJoinCells();
        settings.WriteUrgent();
        links.AddEdges(established: true);
        links.DeleteRetired();
        links.AddDiscovery();
        settings.WriteTheRest();
        Send(device, batch);
    }

    private void Send(DeviceRecord device, Batch batch)
    {
        if (batch.IsEmpty)
        {
            return;
        }

        if (device.AccessPoint is { } accessPoint)
        {
            Complete(device, batch, accessPoint.Execute(batch.Commands));
            return;
        }

        InstalledState incarnation = device.Installed;
        gateway.Manage(device, batch.Commands, payload =>
        {
            if (payload != null && device.Installed == incarnation)
            {
                Complete(device, batch, payload);
            }
        });
    }

    private void Complete(DeviceRecord device, Batch batch, byte[] payload)
    {
        gateway.Counters.CommandsRefused += batch.Complete(payload);
        Wake(device);
    }
}
