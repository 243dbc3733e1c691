using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>Lets devices into the network, and takes them out (SPEC-085 9.4.2.1).</summary>
internal sealed class Admissions(
    PacketExchange exchange, Scheduler clock, GatewayCounters counters, NetworkEvents events, DeviceDirectory directory,
    WakeQueue wakeQueue, PipeTable pipes, Topology topology, SecurityManager security, JoinQueue queue)
{
    /// <summary>How long a device advertises more often, after it joins or loses a neighbour.</summary>
    public const long FastTime = 8 * 60 * Time.Second;

    // How long a device has the cells to be set up quickly.
    private const long SetUpTime = 4 * 60 * Time.Second;

    private const int FailuresOfJoin = 4;

    /// <summary>Decides on a device that has proved its join key. By default all are admitted.</summary>
    public Func<JoinRequest, bool> Admits { get; set; } = _ => true;

    public JoinQueue Queue => queue;

    public void Admit(AccessPoint accessPoint)
    {
        DeviceRecord device = accessPoint.Record;
        accessPoint.Execute(FirstCommands(device).Commands);
        directory.SetState(device, DeviceState.Operational);
        wakeQueue.Wake(device);
    }

    /// <summary>Takes an authentic, fresh join request.</summary>
    public void OnRequest(JoinRequest request)
    {
        DeviceRecord? device = directory.ByAddress(request.LongAddress);
        bool reachable = request.Neighbors.Exists(
            neighbor => directory.ByNickname(neighbor.Nickname) is { IsMember: true } proxy && proxy != device);
        JoinRefusal? refusal = !Admits(request) ? JoinRefusal.NotAllowed
            : !reachable ? JoinRefusal.NoNeighbor
            : device is { IsAccessPoint: true } ? JoinRefusal.AddressInUse
            : device == null && directory.IsFull ? JoinRefusal.NetworkFull
            : null;
        if (refusal is { } reason)
        {
            Refuse(request, reason);
            return;
        }

        if (device != null)
        {
            Drop(device);
        }

        Queue.Add(request);
        ServeQueue();
    }

    /// <summary>Answers the requests whose turn has come.</summary>
    public void ServeQueue()
    {
        while (Queue.Take() is { } request)
        {
            if (directory.ByAddress(request.LongAddress) is { } known)
            {
                Answer(known, request);
            }
            else if (directory.IsFull)
            {
                Refuse(request, JoinRefusal.NetworkFull);
            }
            else
            {
                Answer(directory.Add(request.LongAddress, null), request);
            }
        }
    }

    /// <summary>Orders a device to leave (960). It is dropped when it has answered, or failed to.</summary>
    public void Expel(DeviceRecord device)
    {
        InstalledState installed = device.Installed;
        pipes.Manage(device, new ByteWriter(4).UInt16(CommandNumber.Disconnect).Byte(1).Byte(0).Buffer, _ =>
        {
            if (device.Installed == installed)
            {
                Drop(device);
            }
        });
    }

    /// <summary>
    /// Forgets a device's sessions, links and timetables. If it lives, it will lose its time sources and rejoin.
    /// </summary>
    public void Drop(DeviceRecord device)
    {
        if (device.State == DeviceState.Lost || device.IsAccessPoint)
        {
            return;
        }

        // A join that came to nothing speaks against its path. An operational device may have died, which does not.
        if (device.IsMember)
        {
            device.Paths.FindAll(_ => device.State == DeviceState.Operational).ForEach(path => path.Forget());
            security.OnMemberLeft(device);
        }
        else if (device.Proxy is { } proxy)
        {
            device.PathTo(proxy)?.Count(FailuresOfJoin, FailuresOfJoin);
        }

        List<RequestPipe> closing = pipes.Remove(device);
        device.Installed = new InstalledState();
        device.Proxy = null;
        device.SuspectSince = null;
        device.IsPublishing = false;
        device.Timetables.Clear();
        device.Shortfalls.Clear();
        topology.Remove(device);
        directory.SetState(device, DeviceState.Lost);
        closing.ForEach(pipe => pipe.Close());
        pipes.Broadcasts(Nickname.Manager).Forget(device);
        pipes.Broadcasts(Nickname.Gateway).Forget(device);
    }

    private void Refuse(JoinRequest request, JoinRefusal reason)
    {
        counters.JoinsRefused++;
        events.OnJoinRefused(request.LongAddress, reason, request);
    }

    private void Answer(DeviceRecord device, JoinRequest request)
    {
        if (!ChooseFirstParent(device, request))
        {
            Refuse(request, JoinRefusal.NoParent);
            return;
        }

        counters.JoinsAdmitted++;
        device.Identity = request.Identity;
        device.LongTag = request.LongTag;
        device.UniqueId = request.UniqueId;
        device.Joins++;
        device.JoinedAt = device.LastHeard = clock.Now;
        (device.NewUntil, device.FastAdvertisingUntil) = (clock.Now + SetUpTime, clock.Now + FastTime);
        device.ExpectsJoinsUntil = device.Proxy!.ExpectsJoinsUntil = device.NewUntil;
        directory.SetState(device, DeviceState.Joining);

        byte[] key = security.NewKey();
        Batch response = FirstCommands(device);
        response.Add(
            CommandNumber.WriteSession, SessionWriter.Session(Nickname.Manager, Nickname.ManagerUniqueId, key),
            SessionWriter.ResponseLength);
        exchange.AddSession(device, Nickname.Manager, key).Open(response.Commands, request.Counter);
    }

    private Batch FirstCommands(DeviceRecord device)
    {
        var batch = new Batch();
        batch.Add(CommandNumber.WriteNetworkKey, Batch.Data().Copy(security.NetworkKey), 21);
        batch.Add(CommandNumber.WriteNickname, Batch.Data().UInt16(device.Nickname), 2);
        return batch;
    }

    private bool ChooseFirstParent(DeviceRecord device, JoinRequest request)
    {
        List<PathRecord> paths = [];
        foreach ((int nickname, int level) in request.Neighbors)
        {
            if (directory.ByNickname(nickname) is { IsMember: true } neighbor && neighbor != device)
            {
                paths.Add(topology.Hear(device, neighbor, level));
            }
        }

        device.Load = device.PassingLoad = 0;
        device.Proxy = request.Proxy;
        double quality = 0;
        foreach (PathRecord path in paths.Where(path => double.IsFinite(ParentPlanner.CostThrough(device, path)))
            .OrderBy(path => path.Other(device) != request.Proxy))
        {
            int turns = CellPlanner.JoinTurns(path.Other(device));
            if ((quality == 0 || (quality < PathRecord.GoodConnection && path.Quality > quality))
                && topology.Connect(device, path, turns) is { } edge)
            {
                topology.Widen(edge, upward: false, turns);
                quality += path.Quality;
            }
        }

        if (quality == 0)
        {
            topology.Remove(device);
        }

        return quality > 0;
    }
}
