using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Storage;

namespace WirelessHart.Stack.Settings;

/// <summary>Changes settings: those in force, and those stored for the next start as tag, length and value.</summary>
internal sealed class SettingsStore
{
    /// <summary>What the next start will use.</summary>
    public readonly NodeSettings Stored;

    private readonly NodeSettings _inForce;
    private readonly ISettingsListener _listener;
    private readonly StoredRecord _record;

    // What storage holds, while values are staged.
    private byte[]? _committed;

    /// <summary>Loads the stored settings, and puts them in force.</summary>
    public SettingsStore(NodeSettings inForce, IStorage storage, ICrc32 crc, ISettingsListener listener)
    {
        _inForce = inForce;
        _listener = listener;
        _record = new StoredRecord(storage, crc, "settings");
        Stored = new NodeSettings(inForce.LongAddress);
        byte[] entries = _record.Load() ?? [];
        for (int at = 0; at + 2 <= entries.Length && at + 2 + entries[at + 1] <= entries.Length;
            at += 2 + entries[at + 1])
        {
            var setting = (Setting)entries[at];
            if (entries[at + 1] > 0 && entries[at + 1] == NodeSettings.LengthOf(setting))
            {
                Stored.Write(setting, entries, at + 2);
                inForce.Write(setting, entries, at + 2);
            }
        }
    }

    /// <summary>Whether the stored settings were lost, so that <see cref="Stored"/> holds only defaults.</summary>
    public bool Damaged => _record.Damaged;

    public bool HasFailed => _record.HasFailed;

    /// <summary>
    /// Puts a value in force until the next start. Address and network id count from the next search.
    /// </summary>
    public void Apply(Setting setting, byte[] value, int offset)
    {
        _inForce.Write(setting, value, offset);
        _listener.OnSettingChanged(setting);
    }

    /// <summary>Stores a value without putting it in force. If that fails, returns false and changes nothing.</summary>
    public bool Save(Setting setting, byte[] value, int offset)
    {
        Stage(setting, value, offset);
        return Commit();
    }

    /// <summary>Stores a value and puts it in force. If it cannot be stored, returns false and does neither.</summary>
    public bool Keep(Setting setting, byte[] value, int offset)
    {
        bool saved = Save(setting, value, offset);
        if (saved)
        {
            Apply(setting, value, offset);
        }

        return saved;
    }

    /// <summary>Adds a value to the next save, which stores all of them or none.</summary>
    public void Stage(Setting setting, byte[] value, int offset)
    {
        _committed ??= Bytes.Slice(Stored.Values, 0, Stored.Values.Length);
        Stored.Write(setting, value, offset);
    }

    private bool Commit()
    {
        var entries = new ByteWriter(Stored.Values.Length + NodeSettings.Count);
        for (int index = 0; index < NodeSettings.Count; index++)
        {
            Setting each = NodeSettings.At(index);
            if (Stored.IsWritten(each))
            {
                Stored.CopyTo(each, entries.Byte((int)each).Byte(NodeSettings.LengthOf(each)));
            }
        }

        bool saved = _record.Save(entries.Buffer, entries.Length);
        if (!saved && _committed != null)
        {
            Array.Copy(_committed, Stored.Values, _committed.Length);
        }

        _committed = null;
        return saved;
    }

    /// <summary>Brings back the defaults from the next start.</summary>
    public bool Erase()
    {
        if (!_record.Erase())
        {
            return false;
        }

        Stored.Reset();
        return true;
    }
}
