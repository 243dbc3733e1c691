using System;
using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>
/// A value of the maker's own that is stored with the instrument's configuration. Give it to
/// <see cref="DeviceCommands"/>.
/// </summary>
/// <remarks>
/// Set in the handler of a command that <see cref="CommandKind.Writes"/>, it is stored if the command succeeds. Set
/// outside any handler, it is a change made at the instrument: write protection and locks refuse it, and otherwise it
/// is counted and stored at once.
/// </remarks>
public abstract class StoredSetting
{
    internal readonly int Key;
    internal readonly DataField Field;

    /// <summary>The value as commands carry it and as it is stored.</summary>
    internal readonly byte[] Encoded;
    internal byte[] Factory = null!;
    internal DeviceCommands? Owner;

    internal StoredSetting(int key, DataField field)
    {
        Key = key is >= 0 and <= 0xFF ? key : throw new ArgumentException("A setting's key goes from 0 to 255.");
        Field = field;
        Encoded = new byte[field.Length];
    }

    /// <summary>Whether the setting may take this encoded value.</summary>
    internal abstract CommandResult Check(byte[] value);

    /// <summary>An allowed value other than the factory's, by which the self-test can see a write.</summary>
    internal abstract byte[] Example();

    internal void Preset(byte[]? factory)
    {
        Factory = factory != null && Check(factory) == CommandResult.Success
            ? factory
            : throw new ArgumentException("The factory value of '" + Field.Name + "' is not one that it allows.");
        Take(Factory);
    }

    internal void Take(byte[] value) => Array.Copy(value, 0, Encoded, 0, Encoded.Length);

    internal CommandResult Write(byte[] value)
    {
        if (Owner == null)
        {
            throw new InvalidOperationException("'" + Field.Name + "' has not been given to DeviceCommands.");
        }

        CommandResult result = Check(value);
        return result == CommandResult.Success ? Owner.Change(this, value) : result;
    }

    internal byte[] Encode(long value) => new ByteWriter(Encoded.Length).Integer(value, Encoded.Length).Buffer;
}
