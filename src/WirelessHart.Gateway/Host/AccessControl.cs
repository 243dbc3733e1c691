using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>Common Table 55.</summary>
internal enum DeviceList
{
    Active,
    Whitelist,
    Blacklist,
    Network,
    Quarantine,
    Rejected,
    AccessPoints,
}

/// <summary>Decides who joins, by the access mode and the device lists (SPEC-155 6.5.3, 6.6).</summary>
internal sealed class AccessControl
{
    public const int MostRejected = 256;

    private const int PerformReset = 42;

    private readonly DeviceDirectory _directory;
    private readonly WakeQueue _wakeQueue;
    private readonly JoinSessions _joins;
    private readonly Admissions _admissions;
    private readonly StateStore _store;
    private readonly SubDevices _devices;
    private readonly JoinKeys _keys;

    public AccessControl(
        NetworkEvents events, DeviceDirectory directory, WakeQueue wakeQueue, JoinSessions joins, Admissions admissions,
        StateStore store, SubDevices devices, JoinKeys keys)
    {
        _directory = directory;
        _wakeQueue = wakeQueue;
        _joins = joins;
        _admissions = admissions;
        _store = store;
        _devices = devices;
        _keys = keys;
        foreach ((long address, JoinRecord join) in State.Joins)
        {
            joins.Counters[address] = join.Counter;
        }

        admissions.Admits = Admits;
        events.JoinRefused += (address, _, request) => Reject(request?.UniqueId ?? State.IdOf(address));
        events.StateChanged += device =>
        {
            if (device.State == DeviceState.Joining)
            {
                Rejected.Remove(device.UniqueId);
                device.HeldInQuarantine = !State.NetworkList.Contains(device.UniqueId);
            }
        };
    }

    /// <summary>The devices that were last refused, the latest at the end.</summary>
    public List<long> Rejected { get; } = [];

    private GatewayState State => _store.State;

    public List<long> Read(DeviceList list) => list switch
    {
        DeviceList.Active => [.. _devices.All.Where(device => device.IsLive).Select(device => device.UniqueId)],
        DeviceList.Whitelist => [.. State.Whitelist],
        DeviceList.Blacklist => [.. State.Blacklist],
        DeviceList.Network =>
            [.. State.NetworkList.Union(Read(DeviceList.Quarantine)).Union(Read(DeviceList.AccessPoints))],
        DeviceList.Quarantine => Ids(device => device.State == DeviceState.Quarantined),
        DeviceList.Rejected => [.. Rejected],
        _ => Ids(device => device.IsAccessPoint),
    };

    public bool IsConnected(long uniqueId) =>
        _devices.ByUniqueId(uniqueId) is { Record.State: not DeviceState.Lost };

    /// <summary>Lets the quarantined devices in that may now join, and sends those away that may not.</summary>
    public void Apply()
    {
        foreach (DeviceRecord device in _directory.Motes
            .Where(device => device.HeldInQuarantine && device.State != DeviceState.Lost).ToList())
        {
            if (!Allows(device.UniqueId) || State.Blacklist.Contains(device.UniqueId))
            {
                _admissions.Expel(device);
            }
            else if (!Holds(device.UniqueId) && (!State.NetworkList.Add(device.UniqueId) || _store.Save()))
            {
                device.HeldInQuarantine = false;
                _wakeQueue.Wake(device);
            }
        }
    }

    /// <summary>SPEC-155 6.6: the device is told not to join again, and is reset.</summary>
    public void Decommission(SubDevice device)
    {
        const int ModeLength = 5;
        InstalledState installed = device.Record.Installed;

        // The shed time is read first, so that it is left as it was.
        device.Manage(CommandNumber.ReadJoinMode, [], mode => device.Manage(
            CommandNumber.ForceJoinMode,
            mode.Data.Length < ModeLength ? new byte[ModeLength] : [0, .. mode.Data[1..ModeLength]],
            _ => device.Ask(PerformReset, [], _ =>
            {
                device.Cache.Clear();
                if (device.Record.Installed == installed)
                {
                    _admissions.Expel(device.Record);
                }
            })));
    }

    /// <summary>Lets a device whose counter has started again join, at the price of one possible replay.</summary>
    public void ForgetJoinCounter(long uniqueId, Action<Action> afterSaving)
    {
        foreach (long address in State.Joins.Keys.Where(address => State.IdOf(address) == uniqueId).ToList())
        {
            State.Joins.Remove(address);
            afterSaving(() => _joins.Counters.Remove(address));
        }
    }

    private List<long> Ids(Func<DeviceRecord, bool> which) =>
        [.. _directory.All.Where(which).Select(device => device.UniqueId)];

    private bool Allows(long id) => State.AccessMode switch
    {
        AccessMode.Open => true,
        AccessMode.Whitelist => State.Whitelist.Contains(id),
        AccessMode.Blacklist or AccessMode.Quarantine => !State.Blacklist.Contains(id),
        AccessMode.BothLists => State.Whitelist.Contains(id) && !State.Blacklist.Contains(id),
        _ => State.NetworkList.Contains(id),
    };

    private bool Holds(long id) =>
        State.AccessMode == AccessMode.Quarantine && !State.NetworkList.Contains(id) && !State.Whitelist.Contains(id);

    // The join response takes its nonce from the request, so the counter must be on disk before the response leaves.
    private bool Admits(JoinRequest request)
    {
        (long address, long id) = (request.LongAddress, request.UniqueId);
        if (!Allows(id) || !_keys.Proves(address, id))
        {
            return false;
        }

        State.Joins[address] = new JoinRecord(id, (uint)_joins.Counters[address]);
        _keys.Confirm(id, _joins.KeyOf(address));
        if (!Holds(id))
        {
            State.NetworkList.Add(id);
        }

        return _store.Save();
    }

    private void Reject(long id)
    {
        Rejected.Remove(id);
        Rejected.Add(id);
        if (Rejected.Count > MostRejected)
        {
            Rejected.RemoveAt(0);
        }
    }
}
