using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Brings devices into line with the plan. Nothing is queued: when a device is free, its next request is made from the
/// difference between plan and device at that moment, so a plan that changes leaves no stale commands behind.
/// </summary>
internal sealed class Configurator(
    Scheduler clock, GatewayCounters counters, WakeQueue wakeQueue, PipeTable pipes, Topology topology,
    Func<DeviceRecord, Batch, DeviceWriter> newWriter)
{
    private const long BetweenChores = 20 * Time.Second;

    /// <summary>Call every so often: time alone may have given a device something new to be told.</summary>
    public void WakeIfDue(DeviceRecord device, long lastCall)
    {
        bool HasJustCome(long time) => time > lastCall && time <= clock.Now;

        if (HasJustCome(device.NewUntil) || HasJustCome(device.ExpectsJoinsUntil)
            || HasJustCome(device.FastAdvertisingUntil) || clock.Now >= device.ChoresAt
            || device.State == DeviceState.Quarantined || pipes.Manager(device) is { MayOvertake: true })
        {
            wakeQueue.Wake(device);
        }
    }

    public void Run()
    {
        while (wakeQueue.Take() is { } device)
        {
            RequestPipe? pipe = pipes.Manager(device);
            device.ChoresAt = null;
            if (!device.IsAccessPoint && pipe is not ({ IsIdle: true } or { MayOvertake: true }))
            {
                continue;
            }

            var batch = new Batch();
            if (device.IsAccessPoint || (pipe!.IsIdle && device is { HasWayUp: true, IsSuspect: false }))
            {
                WriteAll(device, batch);
            }
            else
            {
                newWriter(device, batch).WriteWayUp(isFirstRequest: pipe.IsIdle && !device.IsMember);
            }

            Send(device, pipe, batch);
        }
    }

    private void WriteAll(DeviceRecord device, Batch batch)
    {
        DeviceWriter writer = newWriter(device, batch);
        topology.FitJoinCells(device, expecting: device.IsAccessPoint || clock.Now < device.ExpectsJoinsUntil);
        writer.WritePressing();

        // Chores go with a request that goes anyway. Otherwise they collect, and wait for a free way down.
        long choresAt = clock.Now < device.NewUntil || device.IsAccessPoint ? 0 : device.LastRequestAt + BetweenChores;
        if (batch.IsEmpty && (clock.Now < choresAt || IsBehindOthers(device)))
        {
            device.ChoresAt = choresAt;
        }
        else
        {
            writer.WriteChores();
        }
    }

    private bool IsBehindOthers(DeviceRecord device) =>
        device.MainEdge is { } edge && (edge.BusyUntil > clock.Now + edge.TimeDown || IsBehindOthers(edge.Parent));

    private void Send(DeviceRecord device, RequestPipe? pipe, Batch batch)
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
        device.LastRequestAt = clock.Now;
        pipe!.Overtake(batch.Commands, payload =>
        {
            if (device.Installed == installed)
            {
                Complete(device, batch, payload);
            }
        });
    }

    private void Complete(DeviceRecord device, Batch batch, byte[]? payload)
    {
        counters.CommandsRefused += batch.Complete(payload);
        wakeQueue.Wake(device);
    }
}
