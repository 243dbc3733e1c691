using System;

namespace WirelessHart.Device;

/// <summary>One field of a request or response. The fields give a command its lengths and its documentation.</summary>
public sealed class DataField
{
    internal readonly string Name;
    internal readonly string Format;
    internal readonly int Length;

    private DataField(string name, string format, int length)
    {
        Name = name ?? throw new ArgumentNullException(nameof(name));
        Format = format;
        Length = length is >= 1 and <= DeviceCommand.MostData
            ? length
            : throw new ArgumentException("A field has from 1 to 80 bytes.");
    }

    /// <summary>A four-byte float.</summary>
    public static DataField Real(string name) => new(name, "Float", 4);

    /// <summary>An unsigned integer of one to four bytes.</summary>
    public static DataField Whole(string name, int size = 1) => new(name, "Unsigned-" + (8 * CheckSize(size)), size);

    /// <summary>Latin-1 text, padded with zeros.</summary>
    public static DataField Text(string name, int length) => new(name, "Latin-1", length);

    /// <summary>Bytes whose meaning the name explains.</summary>
    public static DataField Raw(string name, int length) => new(name, "Bytes", length);

    internal static int CheckSize(int size) =>
        size is >= 1 and <= 4 ? size : throw new ArgumentException("An integer has from one to four bytes.");

    internal static int LengthOf(DataField[] fields)
    {
        int length = 0;
        foreach (DataField field in fields)
        {
            length += field.Length;
        }

        return length;
    }
}
