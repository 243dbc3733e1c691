using System.Collections;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.PortableTests.Support;

/// <summary>
/// Files in memory, whose power fails after a chosen number of steps: a byte written, or a file removed.
/// </summary>
internal sealed class CuttableFlash : IStorage
{
    public const int NoCut = int.MaxValue;

    /// <summary>The steps left before the cut. Below zero the power is gone.</summary>
    public int Steps = NoCut;

    private readonly ArrayList _names = new();
    private readonly ArrayList _contents = new();

    public int Count => _names.Count;

    public byte[] ContentAt(int index) => (byte[])_contents[index]!;

    public CuttableFlash Copy()
    {
        var copy = new CuttableFlash();
        for (int index = 0; index < Count; index++)
        {
            copy.Write((string)_names[index]!, ContentAt(index));
        }

        copy.Steps = NoCut;
        return copy;
    }

    public byte[]? Read(string name)
    {
        int index = _names.IndexOf(name);
        return index < 0 ? null : Bytes.Slice(ContentAt(index), 0, ContentAt(index).Length);
    }

    public bool Write(string name, byte[] content)
    {
        if (Steps >= 0)
        {
            Remove(name);
            _names.Add(name);
            _contents.Add(Bytes.Slice(content, 0, content.Length < Steps ? content.Length : Steps));
            Steps -= content.Length + 1;
        }

        return Steps >= 0;
    }

    public bool Delete(string name)
    {
        if (--Steps >= 0)
        {
            Remove(name);
        }

        return Steps >= 0;
    }

    private void Remove(string name)
    {
        int index = _names.IndexOf(name);
        if (index >= 0)
        {
            _names.RemoveAt(index);
            _contents.RemoveAt(index);
        }
    }
}
