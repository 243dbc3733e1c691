using System;
using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>A stored unsigned integer, such as a count or a choice.</summary>
public sealed class WholeSetting : StoredSetting
{
    internal readonly int Least;
    internal readonly int Most;

    /// <summary>Declares the setting.</summary>
    /// <param name="key">From 0 to 255. It names the value in flash, so never give it to another setting.</param>
    /// <param name="name">What it is, with its units or choices.</param>
    /// <param name="factory">Its value until one is stored.</param>
    /// <param name="least">The least value that it takes.</param>
    /// <param name="most">The greatest.</param>
    /// <param name="size">Its bytes in a command, from one to four.</param>
    public WholeSetting(int key, string name, int factory, int least, int most, int size = 1)
        : base(key, DataField.Whole(name, size))
    {
        if (least < 0 || (long)most >> (8 * size) != 0)
        {
            throw new ArgumentException("The limits of '" + name + "' must be unsigned and fit its size.");
        }

        Least = least;
        Most = most;
        Preset(CheckRange(factory) == CommandResult.Success ? Encode(factory) : null);
    }

    /// <summary>The value in force.</summary>
    public int Value => (int)Bytes.Read(Encoded, 0, Encoded.Length);

    /// <summary>Changes the value, or says why not.</summary>
    public CommandResult Set(long value) =>
        CheckRange(value) == CommandResult.Success ? Write(Encode(value)) : CheckRange(value);

    internal override CommandResult Check(byte[] value) => CheckRange(Bytes.Read(value, 0, value.Length));

    internal override byte[] Example() => Encode(Bytes.Read(Factory, 0, Factory.Length) == Most ? Least : Most);

    private CommandResult CheckRange(long value) =>
        value > Most ? CommandResult.TooLarge : value < Least ? CommandResult.TooSmall : CommandResult.Success;
}
