namespace WirelessHart.Gateway.Host;

/// <summary>The hosts that have a session, and the roles that only one of them can hold.</summary>
internal sealed class HostClients
{
    private readonly List<HostClient> _all = [];

    public IReadOnlyList<HostClient> All => _all;

    public HostClient? EventManager { get; set; }

    /// <summary>The client that has locked the gateway, for as long as its session lasts.</summary>
    public HostClient? LockHolder { get; set; }

    public void Add(HostClient client) => _all.Add(client);

    public void Remove(HostClient client)
    {
        _all.Remove(client);
        client.Delayed.Flush(tell: false);
        EventManager = EventManager == client ? null : EventManager;
        LockHolder = LockHolder == client ? null : LockHolder;
    }

    /// <summary>Frees the roles, and has every client told of a cold start.</summary>
    public void OnRestart()
    {
        (LockHolder, EventManager) = (null, null);
        _all.ForEach(client => client.ColdStart = true);
    }
}
