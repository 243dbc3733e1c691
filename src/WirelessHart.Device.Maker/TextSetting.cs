using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>Stored Latin-1 text.</summary>
public sealed class TextSetting : StoredSetting
{
    /// <summary>Declares the setting.</summary>
    /// <param name="key">From 0 to 255. It names the value in flash, so never give it to another setting.</param>
    /// <param name="name">What it is.</param>
    /// <param name="factory">Its value until one is stored.</param>
    /// <param name="length">The most characters that it holds.</param>
    public TextSetting(int key, string name, string factory, int length)
        : base(key, DataField.Text(name, length)) => Preset(Latin1Text.Encode(factory, length));

    /// <summary>The value in force.</summary>
    public string Value => Latin1Text.Read(Encoded, 0, Encoded.Length);

    /// <summary>Changes the value, or says why not. Text that is too long or not Latin-1 counts as too large.</summary>
    public CommandResult Set(string value) =>
        Latin1Text.Encode(value, Encoded.Length) is { } field ? Write(field) : CommandResult.TooLarge;

    internal override CommandResult Check(byte[] value) => CommandResult.Success;

    internal override byte[] Example()
    {
        byte[] text = Bytes.Slice(Factory, 0, Factory.Length);
        text[0] = (byte)(text[0] == 'A' ? 'B' : 'A');
        return text;
    }
}
