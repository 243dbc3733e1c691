using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol.Air;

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
    private const int ForceJoinMode = 771;

    private readonly HostInterface _host;

    public AccessControl(HostInterface host)
    {
        _host = host;
        foreach ((long address, JoinRecord join) in State.Joins)
        {
            host.Gateway.Security.JoinCounters[address] = join.Counter;
        }

        host.Gateway.Admissions.Admits = Admits;
        host.Gateway.JoinRefused += (address, _, request) => Reject(request?.UniqueId ?? IdOf(address));
        host.Gateway.StateChanged += device =>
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

    private GatewayState State => _host.State;

    /// <summary>The unique id under which a long address last joined, or else the one that it ends in.</summary>
    public long IdOf(long longAddress) =>
        State.Joins.GetValueOrDefault(longAddress)?.UniqueId ?? longAddress & Nickname.UniqueIdMask;

    public List<long> Read(DeviceList list) => list switch
    {
        DeviceList.Active => [.. _host.Devices.Live.Select(device => device.UniqueId)],
        DeviceList.Whitelist => [.. State.Whitelist],
        DeviceList.Blacklist => [.. State.Blacklist],
        DeviceList.Network =>
            [.. State.NetworkList.Union(Read(DeviceList.Quarantine)).Union(Read(DeviceList.AccessPoints))],
        DeviceList.Quarantine => Ids(device => device.State == DeviceState.Quarantined),
        DeviceList.Rejected => [.. Rejected],
        _ => Ids(device => device.IsAccessPoint),
    };

    public bool IsConnected(long uniqueId) =>
        _host.Devices.ByUniqueId(uniqueId) is { Record.State: not DeviceState.Lost };

    /// <summary>Lets the quarantined devices in that may now join, and sends those away that may not.</summary>
    public void Apply()
    {
        foreach (DeviceRecord device in _host.Gateway.Devices
            .Where(device => device.HeldInQuarantine && device.State != DeviceState.Lost).ToList())
        {
            if (!Allows(device.UniqueId) || State.Blacklist.Contains(device.UniqueId))
            {
                _host.Gateway.Admissions.Expel(device);
            }
            else if (!Holds(device.UniqueId) && (!State.NetworkList.Add(device.UniqueId) || _host.Store.Save()))
            {
                device.HeldInQuarantine = false;
                _host.Gateway.Configurator.Wake(device);
            }
        }
    }

    /// <summary>SPEC-155 6.6: the device is told not to join again, and is reset.</summary>
    public void Decommission(SubDevice device)
    {
        const int ReadJoinMode = 772, ModeLength = 5;
        InstalledState incarnation = device.Record.Installed;

        // The shed time is read first, so that it is left as it was.
        device.Manage(ReadJoinMode, [], mode => device.Manage(
            ForceJoinMode, mode.Data.Length < ModeLength ? new byte[ModeLength] : [0, .. mode.Data[1..ModeLength]],
            _ => device.Ask(PerformReset, [], _ =>
            {
                device.Cache.Clear();
                if (device.Record.Installed == incarnation)
                {
                    _host.Gateway.Admissions.Expel(device.Record);
                }
            })));
    }

    /// <summary>Lets a device whose counter has started again join, at the price of one possible replay.</summary>
    public void ForgetJoinCounter(long uniqueId, Action<Action> afterSaving)
    {
        foreach (long address in State.Joins.Keys.Where(address => IdOf(address) == uniqueId).ToList())
        {
            State.Joins.Remove(address);
            afterSaving(() => _host.Gateway.Security.JoinCounters.Remove(address));
        }
    }

    private List<long> Ids(Func<DeviceRecord, bool> which) =>
        [.. _host.Gateway.Directory.All.Where(which).Select(device => device.UniqueId)];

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
        if (!Allows(id) || !_host.Keys.Proves(address, id))
        {
            return false;
        }

        State.Joins[address] = new JoinRecord(id, (uint)_host.Gateway.Security.JoinCounters[address]);
        _host.Keys.Confirm(id, _host.Gateway.Security.JoinKeyOf(address));
        if (!Holds(id))
        {
            State.NetworkList.Add(id);
        }

        return _host.Store.Save();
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
