using WirelessHart.Gateway.Basics;

namespace WirelessHart.Gateway.Mesh;

/// <summary>The devices by long address and by nickname. Nicknames are given out in order, from 1.</summary>
internal sealed class DeviceDirectory(Scheduler clock, NetworkEvents events)
{
    public const int Capacity = 4096;

    private readonly List<DeviceRecord> _all = [];
    private readonly List<DeviceRecord> _motes = [];
    private readonly Dictionary<long, DeviceRecord> _byAddress = [];

    /// <summary>Motes and access points.</summary>
    public IReadOnlyList<DeviceRecord> All => _all;

    public IReadOnlyList<DeviceRecord> Motes => _motes;

    public bool IsFull => _all.Count == Capacity;

    public DeviceRecord? ByNickname(int nickname) =>
        nickname >= 1 && nickname <= _all.Count ? _all[nickname - 1] : null;

    public DeviceRecord? ByAddress(long longAddress) => _byAddress.GetValueOrDefault(longAddress);

    public DeviceRecord Add(long longAddress, IAccessPoint? accessPoint)
    {
        var device = new DeviceRecord(longAddress, _all.Count + 1, accessPoint);
        _all.Add(device);
        _byAddress.Add(longAddress, device);
        if (accessPoint == null)
        {
            _motes.Add(device);
        }

        return device;
    }

    public void SetState(DeviceRecord device, DeviceState state)
    {
        device.State = state;
        device.StateSince = clock.Now;
        events.OnStateChanged(device);
    }
}
