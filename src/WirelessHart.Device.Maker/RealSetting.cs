using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>A stored float.</summary>
public sealed class RealSetting : StoredSetting
{
    internal readonly float Least;
    internal readonly float Most;

    /// <summary>Declares the setting.</summary>
    /// <param name="key">From 0 to 255. It names the value in flash, so never give it to another setting.</param>
    /// <param name="name">What it is, with its units.</param>
    /// <param name="factory">Its value until one is stored.</param>
    /// <param name="least">The least value that it takes.</param>
    /// <param name="most">The greatest.</param>
    public RealSetting(int key, string name, float factory, float least, float most)
        : base(key, DataField.Real(name))
    {
        if (!Floats.IsFinite(least) || !Floats.IsFinite(most))
        {
            throw new ArgumentException("The limits of '" + name + "' must be finite.");
        }

        Least = least;
        Most = most;
        Preset(EncodeReal(factory));
    }

    /// <summary>The value in force.</summary>
    public float Value => Floats.Read(Encoded, 0);

    /// <summary>Changes the value, or says why not. NaN counts as too large.</summary>
    public CommandResult Set(float value) => Write(EncodeReal(value));

    internal override CommandResult Check(byte[] value) =>
        (CommandResult)Fields.CheckRange(Floats.Read(value, 0), Least, Most);

    internal override byte[] Example() => EncodeReal(Floats.Read(Factory, 0) == Most ? Least : Most);

    private static byte[] EncodeReal(float value) => new ByteWriter(4).Real(value).Buffer;
}
