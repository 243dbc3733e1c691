using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Brings devices into line with the plan. Nothing is queued: when a device is free, its next request is made from the
/// difference between plan and device at that moment, so a plan that changes leaves no stale commands behind.
/// </summary>
internal sealed class Configurator(
    Scheduler clock, GatewayCounters counters, WakeQueue wakeQueue, PipeTable pipes, UnacknowledgedLinks unacknowledged,
    Func<DeviceRecord, Batch, LinkWriter> newLinkWriter, Func<DeviceRecord, Batch, SettingsWriter> newSettingsWriter)
{
    /// <summary>Call every so often: time alone may have given a device something new to be told.</summary>
    public void WakeIfDue(DeviceRecord device, long lastCall)
    {
        bool HasJustCome(long time) => time > lastCall && time <= clock.Now;

        if (HasJustCome(device.NewUntil) || HasJustCome(device.FastAdvertisingUntil)
            || device.State == DeviceState.Quarantined
            || (device.IsMember && pipes.Manager(device) is { } pipe && (pipe.IsSlow || !device.HasWayUp)))
        {
            wakeQueue.Wake(device);
        }
    }

    public void Run()
    {
        while (wakeQueue.Take() is { } device)
        {
            if (device.IsAccessPoint || pipes.Manager(device) is { IsIdle: true })
            {
                Configure(device);
            }
            else
            {
                unacknowledged.Offer(device);
            }
        }
    }

    private void Configure(DeviceRecord device)
    {
        var batch = new Batch();
        LinkWriter links = newLinkWriter(device, batch);
        SettingsWriter settings = newSettingsWriter(device, batch);
        if (!device.IsAccessPoint && !device.HasWayUp)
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
            links.AddBorrowed();
            links.WidenUplinks();
            links.DeleteDeadEdges();
            links.AddEdges(established: false);
        }

        settings.WriteWhatJoinsIt();
        links.AddJoinCells();
        settings.WriteUrgent();
        links.AddEdges(established: true);
        links.DeleteRetired();
        links.DeleteBorrowed();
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

        InstalledState installed = device.Installed;
        pipes.Manage(device, batch.Commands, payload =>
        {
            if (payload != null && device.Installed == installed)
            {
                Complete(device, batch, payload);
            }
        });
    }

    private void Complete(DeviceRecord device, Batch batch, byte[] payload)
    {
        counters.CommandsRefused += batch.Complete(payload);
        wakeQueue.Wake(device);
    }
}
