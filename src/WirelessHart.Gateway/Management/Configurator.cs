using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Brings devices into line with the plan. Nothing is queued: when a device is free, its next request is made from the
/// difference between plan and device at that moment, so a plan that changes leaves no stale commands behind.
/// </summary>
internal sealed class Configurator(NetworkGateway gateway)
{
    public const int UpstreamGraph = Npdu.FirstTableGraph;

    private readonly Lifelines _lifelines = new(gateway);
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

    /// <summary>Call every so often: time alone may have given a device something new to be told.</summary>
    public void WakeIfDue(DeviceRecord device, long lastCall)
    {
        bool HasJustCome(long time) => time > lastCall && time <= gateway.Now;

        if (HasJustCome(device.NewUntil) || HasJustCome(device.FastAdvertisingUntil)
            || device.State == DeviceState.Quarantined
            || (device is { IsMember: true, ManagerPipe: { } pipe } && (pipe.IsSlow || !HasWayUp(device))))
        {
            Wake(device);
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
            else
            {
                _lifelines.Offer(device);
            }
        }
    }

    public static bool HasWayUp(DeviceRecord device) =>
        device.Uplinks.Exists(edge => edge is { IsRetired: false, Graph: Installation.Done });

    private void Configure(DeviceRecord device)
    {
        var batch = new Batch();
        var links = new LinkWriter(gateway, device, batch);
        var settings = new SettingsWriter(gateway, device, batch);
        if (!device.IsAccessPoint && !HasWayUp(device))
        {
            // Nothing but a new parent helps it, or could be answered. Without its old ones it would drop its queue.
            links.AddUplinks();
            if (batch.IsEmpty)
            {
                return;
            }
        }
        else
        {
            links.AddBridges();
            links.WidenUplinks();
            links.DeleteDeadEdges();
            links.AddEdges(established: false);
        }

        settings.WriteWhatJoinsIt();
        links.AddJoinCells();
        settings.WriteUrgent();
        links.AddEdges(established: true);
        links.DeleteRetired();
        links.DeleteBridges();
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
