using WirelessHart.Gateway.Mesh;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Decides what goes into a device's next request, most needed first. What does not fit goes in a later one.
/// </summary>
internal sealed class DeviceWriter(
    DeviceRecord device, Batch batch, Quarantine quarantine, ParentWriter parents, LinkWriter links,
    SettingsWriter settings, SessionWriter sessions)
{
    // A request has room for two new parents.
    private const int NewParents = 2;

    /// <summary>Nothing but a better way up helps a device that does not answer, or could be answered.</summary>
    public void WriteWayUp(bool isFirstRequest)
    {
        parents.Add(isFirstRequest ? 1 : NewParents);
        parents.BypassSilent();
        if (device.IsMember)
        {
            links.WidenWayUp();
        }

        if (!batch.IsEmpty)
        {
            settings.WriteManagerRoute();
        }
    }

    /// <summary>Writes what a join, or traffic, is waiting for.</summary>
    public void WritePressing()
    {
        InstalledState installed = device.Installed;
        bool mayOperate = device.IsAccessPoint || installed.GatewaySession || quarantine.MayLeave(device);
        bool hasPoorPaths = !mayOperate && installed.CountersDueAt > 0;
        settings.WriteManagerRoute();
        parents.Add(device.IsCutOff || hasPoorPaths ? NewParents : 0);
        if (device.IsShortOfCells)
        {
            parents.BypassSilent();
        }

        if (!mayOperate)
        {
            quarantine.ReadCounters(device, batch);
        }
        else if (!device.HeldInQuarantine || installed.GatewaySession)
        {
            settings.WriteWhatMakesItOperational();
        }

        links.AddJoinCells();
        links.DeleteSharedLinks(onlyPressing: true);
        links.AddLinks(onlyPressing: true);
        parents.Add(device.LacksCapacity && installed.GatewaySession ? 1 : 0);
        settings.WriteUrgent();
        sessions.WriteUrgent();
    }

    /// <summary>Writes all else in which the device differs from the plan.</summary>
    public void WriteChores()
    {
        parents.BypassSilent();
        parents.WriteTimeSources();
        parents.DeleteRetired();
        parents.Add();
        settings.WriteTimers();
        links.AddLinks(onlyPressing: false);
        links.DeleteSharedLinks(onlyPressing: false);
        links.DeleteLinks();
        links.AddDiscovery();
        settings.WriteTheRest();
        sessions.WriteTheRest();
        new GraphWriter(device, batch).Write();
    }
}
