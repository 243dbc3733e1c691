using System.Collections;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Device;

/// <summary>Files in memory, so that a test leaves the instrument's own flash alone.</summary>
internal sealed class MemoryStorage : IStorage
{
    private readonly ArrayList _names = [];
    private readonly ArrayList _contents = [];

    public byte[]? Read(string name) => _names.IndexOf(name) is >= 0 and int at ? (byte[]?)_contents[at] : null;

    public bool Write(string name, byte[] content)
    {
        Delete(name);
        _names.Add(name);
        _contents.Add(Bytes.Slice(content, 0, content.Length));
        return true;
    }

    public bool Delete(string name)
    {
        if (_names.IndexOf(name) is >= 0 and int at)
        {
            _names.RemoveAt(at);
            _contents.RemoveAt(at);
        }

        return true;
    }
}
