namespace WirelessHart.Gateway.Mesh;

/// <summary>The devices that may have something new to be told, each once, in the order of their waking.</summary>
internal sealed class WakeQueue
{
    private readonly Queue<DeviceRecord> _awake = new();
    private readonly HashSet<DeviceRecord> _queued = [];

    public bool IsEmpty => _awake.Count == 0;

    public void Wake(DeviceRecord? device)
    {
        if (device != null && _queued.Add(device))
        {
            _awake.Enqueue(device);
        }
    }

    /// <summary>Takes the first device, or returns null.</summary>
    public DeviceRecord? Take()
    {
        if (_awake.TryDequeue(out DeviceRecord? device))
        {
            _queued.Remove(device);
        }

        return device;
    }
}
