using WirelessHart.Protocol.Ports;

namespace WirelessHart.Simulation.Hardware;

/// <summary>Flash files in memory, whose power can fail in the middle of a write.</summary>
internal sealed class MemoryFlash : IStorage
{
    private readonly Dictionary<string, byte[]> _files = [];
    private long _bytesUntilCut = long.MaxValue;

    /// <summary>Raised inside the write that loses power.</summary>
    public event Action? PowerCut;

    /// <summary>While this is false nothing is stored.</summary>
    public bool HasPower { get; private set; } = true;

    public long Writes { get; private set; }

    /// <summary>Lets this many more bytes be written. The file that needs one more is left cut short.</summary>
    public void CutPowerAfter(long bytes) => _bytesUntilCut = bytes;

    public void RestorePower()
    {
        HasPower = true;
        _bytesUntilCut = long.MaxValue;
    }

    public byte[]? Read(string name) => _files.TryGetValue(name, out byte[]? content) ? [.. content] : null;

    public bool Write(string name, byte[] content)
    {
        if (!HasPower)
        {
            return false;
        }

        Writes++;
        _files[name] = content[..(int)Math.Min(content.Length, _bytesUntilCut)];
        _bytesUntilCut -= content.Length;
        if (_bytesUntilCut < 0)
        {
            HasPower = false;
            PowerCut?.Invoke();
        }

        return HasPower;
    }

    public bool Delete(string name)
    {
        if (HasPower)
        {
            _files.Remove(name);
        }

        return HasPower;
    }
}
