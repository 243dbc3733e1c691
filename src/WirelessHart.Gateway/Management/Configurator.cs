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
    Quarantine quarantine,
    Func<DeviceRecord, Batch, SettingsWriter> newSettingsWriter,
    Func<DeviceRecord, Batch, SessionWriter> newSessionWriter)
{
    private const long BetweenChores = 20 * Time.Second;

    /// <summary>Call every so often: time alone may have given a device something new to be told.</summary>
    public void WakeIfDue(DeviceRecord device, long lastCall)
    {
        bool HasJustCome(long time) => time > lastCall && time <= clock.Now;

        if (HasJustCome(device.NewUntil) || HasJustCome(device.FastAdvertisingUntil) || clock.Now >= device.ChoresAt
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
            var batch = new Batch();
            var links = new LinkWriter(device, batch, clock, topology);
            if (device.IsAccessPoint || (pipe is { IsIdle: true } && device is { HasWayUp: true, IsSuspect: false }))
            {
                WriteAll(device, batch, links);
            }
            else if (pipe is { IsIdle: true } || pipe is { MayOvertake: true })
            {
                // Nothing but a better way up helps a device that does not answer, or could be answered.
                links.AddParents(device.IsMember || !pipe.IsIdle ? int.MaxValue : 1);
                links.BypassSilentParents();
                if (!batch.IsEmpty)
                {
                    newSettingsWriter(device, batch).WriteManagerRoute();
                }
            }

            Send(device, pipe, batch);
        }
    }

    private void WriteAll(DeviceRecord device, Batch batch, LinkWriter links)
    {
        SettingsWriter settings = newSettingsWriter(device, batch);
        SessionWriter sessions = newSessionWriter(device, batch);
        settings.WriteManagerRoute();
        bool mayOperate = device.IsAccessPoint || device.Installed.GatewaySession || quarantine.MayLeave(device);
        links.AddParents(device.IsCutOff || (!mayOperate && device.Installed.CountersDueAt > 0) ? 2 : 0);
        if (device.IsShortOfCells)
        {
            links.BypassSilentParents();
        }

        if (!mayOperate)
        {
            quarantine.ReadCounters(device, batch);
        }
        else if (!device.HeldInQuarantine || device.Installed.GatewaySession)
        {
            settings.WriteWhatMakesItOperational();
        }

        topology.FitJoinCells(device, expecting: device.IsAccessPoint || clock.Now < device.FastAdvertisingUntil);
        links.AddJoinCells();
        links.AddLinks(onlyPressing: true);
        links.DeleteSharedLinks(onlyFailed: true);
        links.AddParents(device.LacksCapacity && device.Installed.GatewaySession ? 1 : 0);
        settings.WriteUrgent();
        sessions.WriteUrgent();

        // The rest goes with a request that goes anyway. Otherwise it collects, and waits for a free way down.
        long choresAt = clock.Now < device.NewUntil || device.IsAccessPoint ? 0 : device.LastRequestAt + BetweenChores;
        if (batch.IsEmpty && (clock.Now < choresAt || IsBehindOthers(device)))
        {
            device.ChoresAt = choresAt;
            return;
        }

        links.BypassSilentParents();
        links.WriteTimeSources();
        links.DeleteParents();
        links.AddParents();
        settings.WriteTimers();
        links.AddLinks(onlyPressing: false);
        links.DeleteSharedLinks(onlyFailed: false);
        links.DeleteLinks();
        links.AddDiscovery();
        settings.WriteTheRest();
        sessions.WriteTheRest();
        new GraphWriter(device, batch).Write();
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
