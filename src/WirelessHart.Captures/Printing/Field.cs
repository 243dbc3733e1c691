using System.Buffers.Binary;
using System.Text;
using WirelessHart.Device;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Platform.Desktop;
using static System.FormattableString;

namespace WirelessHart.Captures.Printing;

/// <summary>Some bytes of a command's data, and how they read. A field without a name is passed over.</summary>
internal sealed record Field(string Name, int Size, Func<byte[], string> Format)
{
    public static IEnumerable<Field> Repeat(int times, params Field[] fields) =>
        Enumerable.Repeat(fields, Math.Max(times, 0)).SelectMany(group => group);

    public static Field Skip(int size) => new("", size, _ => "");

    public static Field Hex(string name, int size) => new(name, size, Convert.ToHexStringLower);

    public static Field Number(string name, int size = 1) =>
        new(name, size, bytes => Invariant($"{Bytes.Read(bytes, 0, size)}"));

    public static Field Real(string name) =>
        new(name, 4, bytes => Invariant($"{BinaryPrimitives.ReadSingleBigEndian(bytes)}"));

    public static Field Duration(string name, int ticksPerMillisecond = Time.HartTicksPerMillisecond) =>
        new(name, 4, bytes => Invariant($"{Bytes.Read(bytes, 0, 4) / (1000.0 * ticksPerMillisecond):0.###} s"));

    public static Field Named<T>(string name)
        where T : Enum => new(name, 1, bytes => $"{Enum.ToObject(typeof(T), bytes[0])}".Replace(", ", "+"));

    public static Field Date(string name) => new(name, 3, DateText);

    public static Field Latin1(string name, int size = 32) =>
        new(name, size, bytes => $"'{SafeText.OneLine(Encoding.Latin1.GetString(bytes).TrimEnd('\0'))}'");

    public static Field Packed(string name, int characters) =>
        new(name, characters * 3 / 4, bytes => $"'{Unpack(bytes)}'");

    public static Field UnitsCode(string name) => new(name, 1, bytes => CodeNames.OfUnits(bytes[0]));

    public static Field Classification(string name) => new(name, 1, bytes => CodeNames.OfClassification(bytes[0]));

    /// <summary>A byte of flags, whose names are given from the lowest bit up.</summary>
    public static Field Bits(string name, params string[] bits) =>
        new(name, 1, bytes => bytes[0] == 0 ? "none" : string.Join(" + ", NamesOf(bytes[0], bits)));

    public static IEnumerable<string> NamesOf(int flags, string[] bits) => Enumerable.Range(0, 8)
        .Where(bit => (flags & (1 << bit)) != 0).Select(bit => bit < bits.Length ? bits[bit] : $"bit {bit}");

    public static string DateText(byte[] bytes) => Invariant($"{1900 + bytes[2]}-{bytes[1]:00}-{bytes[0]:00}");

    /// <summary>Packed ASCII has four characters in three bytes, and is padded with spaces.</summary>
    public static string Unpack(byte[] bytes) => string.Concat(bytes.Chunk(3).SelectMany(group =>
        Enumerable.Range(0, 4).Select(place => (int)(Bytes.Read(group, 0, 3) >> (18 - (6 * place))) & 0x3F))
        .Select(code => (char)(code < ' ' ? code + 0x40 : code))).TrimEnd(' ');
}
