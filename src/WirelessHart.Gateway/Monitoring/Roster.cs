using WirelessHart.Gateway.Mesh;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>A device that the plant should have. A mote with no address is known by its long tag.</summary>
internal sealed record ListedDevice(string Name, bool IsAccessPoint)
{
    public long? Address { get; init; }

    /// <summary>How often it should publish, in microseconds.</summary>
    public long? Period { get; init; }

    /// <summary>Metres east and north.</summary>
    public double[]? Position { get; init; }

    public bool IsOnMains { get; init; }

    /// <summary>The bench knows what its motes draw. A real mote is asked instead.</summary>
    public Func<double?>? EstimateBatteryYears { get; init; }
}

/// <summary>Matches the devices that the gateway has heard with those that it should have.</summary>
internal sealed class Roster(NetworkGateway gateway, IReadOnlyList<ListedDevice> listed)
{
    private readonly ListedDevice[] _accessPoints = [.. listed.Where(device => device.IsAccessPoint)];

    private readonly ILookup<long?, ListedDevice> _byAddress = listed.ToLookup(device => device.Address);

    private readonly ILookup<string, ListedDevice> _byTag = listed
        .Where(device => device is { IsAccessPoint: false, Address: null })
        .ToLookup(device => device.Name, StringComparer.OrdinalIgnoreCase);

    public IEnumerable<ListedDevice> Motes => listed.Where(device => !device.IsAccessPoint);

    public ListedDevice? Find(long address, byte[] longTag) =>
        _byAddress[address].Concat(_byTag[Names.Of(address, longTag).Trim()]).FirstOrDefault();

    /// <summary>Access points are matched in the order in which they were added.</summary>
    public ListedDevice? Find(DeviceRecord device) => device.IsAccessPoint
        ? _accessPoints.ElementAtOrDefault(gateway.AccessPoints.TakeWhile(other => other.Record != device).Count())
        : Find(device.LongAddress, device.LongTag);

    public string NameOf(DeviceRecord? device) =>
        device is { IsAccessPoint: true } && Find(device) is { } known ? known.Name : Names.Of(device);
}
