using System;
using WirelessHart.Device.Core;
using WirelessHart.Protocol;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// The stored settings of burst messages or events, each with the address of the instrument that it is mapped to
/// (SPEC-151 7.70). They lie in a few arrays, since an object for each would take three times the heap.
/// </summary>
internal sealed class MappedSettings
{
    /// <summary>The address of an entry that is mapped to the adapter itself.</summary>
    public const long Adapter = 0;

    private const int AddressLength = 5;

    /// <summary>Where the selected entry is.</summary>
    public byte[] Buffer = [];
    public int At;

    private readonly byte[][] _sections;
    private readonly int _length;

    public MappedSettings(Configuration configuration, int key, int count, byte[] factory)
    {
        _length = AddressLength + factory.Length;
        int each = byte.MaxValue / _length;
        _sections = new byte[(count + each - 1) / each][];
        for (int section = 0; section < _sections.Length; section++)
        {
            int entries = (int)Time.Earlier(each, count - (section * each));
            _sections[section] = configuration.Add(key + section, entries * _length);
        }

        for (int number = 0; number < count; number++)
        {
            Array.Copy(factory, 0, Select(number).Buffer, At, factory.Length);
        }
    }

    public long Address
    {
        get => Bytes.Read(Buffer, At - AddressLength, AddressLength);
        set => Bytes.Write(Buffer, At - AddressLength, AddressLength, value);
    }

    public byte this[int field]
    {
        get => Buffer[At + field];
        set => Buffer[At + field] = value;
    }

    public MappedSettings Select(int number)
    {
        int each = byte.MaxValue / _length;
        Buffer = _sections[number / each];
        At = (number % each * _length) + AddressLength;
        return this;
    }

    public int Ticks(int field) => Bytes.ReadInt32(Buffer, At + field);
}
