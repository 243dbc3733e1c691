using WirelessHart.Protocol;
using WirelessHart.Protocol.Storage;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Settings;

/// <summary>Changes settings: those in force, and those stored for the next start as tag, length and value.</summary>
internal sealed class SettingsStore
{
    /// <summary>What the next start will use.</summary>
    public readonly NodeSettings Stored;

    public readonly JoinCounter JoinCounter;

    private readonly WirelessNode _node;
    private readonly StoredRecord _record;

    public SettingsStore(WirelessNode node, long factoryAddress)
    {
        _node = node;
        _record = new StoredRecord(node.Ports.Storage, node.Ports.Crc, "settings");
        JoinCounter = new JoinCounter(node.Ports.Storage, node.Ports.Crc);
        Stored = new NodeSettings(factoryAddress);
        byte[] entries = _record.Load() ?? [];
        for (int at = 0; at + 2 <= entries.Length && at + 2 + entries[at + 1] <= entries.Length; at += 2 + entries[at + 1])
        {
            var setting = (Setting)entries[at];
            if (entries[at + 1] > 0 && entries[at + 1] == NodeSettings.LengthOf(setting))
            {
                Stored.Write(setting, entries, at + 2);
                node.Settings.Write(setting, entries, at + 2);
            }
        }
    }

    /// <summary>Whether the stored settings were lost, so that <see cref="Stored"/> holds only defaults.</summary>
    public bool Damaged => _record.Damaged;

    public bool HasFailed => _record.HasFailed || JoinCounter.HasFailed;

    /// <summary>Puts a value in force until the next start. Address and network id count from the next search.</summary>
    public void Apply(Setting setting, byte[] value, int offset)
    {
        _node.Settings.Write(setting, value, offset);
        if (setting is Setting.TxPower or Setting.AntennaGain or Setting.EuCompliantMode)
        {
            _node.Mirror.Mark(RadioChanges.Settings);
        }
        else if (setting is Setting.JoinDutyCycle or Setting.JoinShedTime)
        {
            _node.Join.OnSearchSettingsChanged();
        }
    }

    /// <summary>Stores a value without putting it in force. If that fails, returns false and changes nothing.</summary>
    public bool Save(Setting setting, byte[] value, int offset)
    {
        var entries = new ByteWriter(Stored.Values.Length + NodeSettings.Count);
        for (int index = 0; index < NodeSettings.Count; index++)
        {
            Setting each = NodeSettings.At(index);
            int length = NodeSettings.LengthOf(each);
            if (each == setting)
            {
                entries.Byte((int)each).Byte(length).Copy(value, offset, length);
            }
            else if (Stored.IsWritten(each))
            {
                Stored.CopyTo(each, entries.Byte((int)each).Byte(length));
            }
        }

        if (!_record.Save(entries.Buffer, entries.Length))
        {
            return false;
        }

        Stored.Write(setting, value, offset);
        return true;
    }

    /// <summary>Brings back the defaults from the next start. The join counter stays (SPEC-085 9.1.3.2).</summary>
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
