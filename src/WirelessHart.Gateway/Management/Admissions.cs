using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>Lets devices into the network, and takes them out (SPEC-085 9.4.2.1).</summary>
internal sealed class Admissions(NetworkGateway gateway)
{
    /// <summary>How long a device is eager, after it joins or a neighbour is lost.</summary>
    public const long EagerTime = 10 * 60 * Time.Second;

    /// <summary>Decides on a device that has proved its join key. By default all are admitted.</summary>
    public Func<JoinRequest, bool> Admits { get; set; } = _ => true;

    public JoinQueue Queue { get; } = new(gateway);

    public void Admit(AccessPoint accessPoint)
    {
        DeviceRecord device = accessPoint.Record;
        accessPoint.Execute(FirstCommands(device).Commands);
        gateway.Topology.AddJoinCells(device);
        gateway.SetState(device, DeviceState.Operational);
        gateway.Configurator.Wake(device);
    }

    /// <summary>Takes an authentic, fresh join request.</summary>
    public void OnRequest(JoinRequest request)
    {
        DeviceRecord? device = gateway.Directory.ByAddress(request.LongAddress);
        bool reachable = request.Neighbors.Exists(
            neighbor => gateway.Directory.ByNickname(neighbor.Nickname) is { IsMember: true } proxy && proxy != device);
        JoinRefusal? refusal = !Admits(request) ? JoinRefusal.NotAllowed
            : !reachable ? JoinRefusal.NoNeighbor
            : device is { IsAccessPoint: true } ? JoinRefusal.AddressInUse
            : device == null && gateway.Directory.IsFull ? JoinRefusal.NetworkFull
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
            if (gateway.Directory.ByAddress(request.LongAddress) is { } known)
            {
                Answer(known, request);
            }
            else if (gateway.Directory.IsFull)
            {
                Refuse(request, JoinRefusal.NetworkFull);
            }
            else
            {
                Answer(gateway.Directory.Add(request.LongAddress, null), request);
            }
        }
    }

    /// <summary>Orders a device to leave (960). It is dropped when it has answered, or failed to.</summary>
    public void Expel(DeviceRecord device)
    {
        InstalledState incarnation = device.Installed;
        gateway.Manage(device, new ByteWriter(4).UInt16(CommandNumber.Disconnect).Byte(1).Byte(0).Buffer, _ =>
        {
            if (device.Installed == incarnation)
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

        RequestPipe?[] pipes = [device.ManagerPipe, device.GatewayPipe];
        device.ManagerPipe = device.GatewayPipe = null;
        device.Installed = new InstalledState();
        device.Proxy = null;
        device.IsSuspect = false;
        device.Accusers.Clear();
        device.Timetables.Clear();
        device.Shortfalls.Clear();
        gateway.Topology.Remove(device);
        gateway.SetState(device, DeviceState.Lost);
        foreach (RequestPipe? pipe in pipes)
        {
            pipe?.Close();
        }
    }

    private void Refuse(JoinRequest request, JoinRefusal reason)
    {
        gateway.Counters.JoinsRefused++;
        gateway.OnJoinRefused(request.LongAddress, reason, request);
    }

    private void Answer(DeviceRecord device, JoinRequest request)
    {
        if (!ChooseFirstParent(device, request))
        {
            Refuse(request, JoinRefusal.NoParent);
            return;
        }

        gateway.Counters.JoinsAdmitted++;
        device.Identity = request.Identity;
        device.LongTag = request.LongTag;
        device.UniqueId = request.UniqueId;
        device.Joins++;
        device.JoinedAt = device.LastHeard = gateway.Now;
        device.NewUntil = device.FastAdvertisingUntil = gateway.Now + EagerTime;
        gateway.SetState(device, DeviceState.Joining);

        byte[] key = gateway.Security.NewKey();
        Batch response = FirstCommands(device);
        response.Add(
            CommandNumber.WriteSession, SettingsWriter.Session(Nickname.Manager, Nickname.ManagerUniqueId, key), 34);
        device.ManagerPipe =
            new RequestPipe(gateway, device, new PeerSession(gateway.Options.Aes, Nickname.Manager, key));
        device.ManagerPipe.Open(response.Commands, request.Counter);
    }

    private Batch FirstCommands(DeviceRecord device)
    {
        var batch = new Batch();
        batch.Add(CommandNumber.WriteNetworkKey, Batch.Data().Copy(gateway.Security.NetworkKey), 21);
        batch.Add(CommandNumber.WriteNickname, Batch.Data().UInt16(device.Nickname), 2);
        return batch;
    }

    private bool ChooseFirstParent(DeviceRecord device, JoinRequest request)
    {
        List<PathRecord> paths = [];
        foreach ((int nickname, int level) in request.Neighbors)
        {
            if (gateway.Directory.ByNickname(nickname) is { IsMember: true } neighbor && neighbor != device)
            {
                paths.Add(gateway.Topology.Hear(device, neighbor, level));
            }
        }

        // The request has just come through the first, which is worth more than one reading of another's level.
        device.Load = device.PassingLoad = 0;
        device.Proxy = request.Proxy;
        bool connected = false;
        foreach (PathRecord path in paths.Where(path => double.IsFinite(ParentPlanner.CostThrough(device, path))))
        {
            if (!connected || (paths[0].Quality < SettingsWriter.GoodConnection && path.Quality > paths[0].Quality))
            {
                connected |= gateway.Topology.Connect(device, path, Topology.FirstTurns);
            }
        }

        return connected;
    }
}
