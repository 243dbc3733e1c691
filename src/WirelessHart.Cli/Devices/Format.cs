using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using WirelessHart.Captures.Printing;
using WirelessHart.Device;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Devices;

/// <summary>One of HART's data formats, between its bytes and the text that people type.</summary>
/// <param name="Size">In bytes.</param>
/// <param name="Wanted">What a value must be, to read on from "needs".</param>
/// <param name="Read">Gives text, a number, or null for a float that is no number.</param>
/// <param name="Parse">Gives null for text that is not such a value.</param>
internal sealed record Format(int Size, string Wanted, Func<byte[], JsonNode?> Read, Func<string, byte[]?> Parse)
{
    private const int TicksPerSecond = 1000 * Time.HartTicksPerMillisecond;

    public static readonly Format LongText = new(
        32, "up to 32 printable characters of Latin-1", bytes => DeviceEntry.TagOf(bytes),
        text => Latin1.Compose(text) is { Length: <= 32 } plain
            && plain.All(letter => letter <= byte.MaxValue && !char.IsControl(letter))
            ? Encoding.Latin1.GetBytes(plain.PadRight(32, '\0'))
            : null);

    public static readonly Format Date = new(
        3, "a date from 1900 to 2155, such as 2026-03-31", bytes => Field.DateText(bytes),
        text => DateOnly.TryParseExact(text.Trim(), "yyyy-M-d", out DateOnly date) && date.Year is >= 1900 and <= 2155
            ? [(byte)date.Day, (byte)date.Month, (byte)(date.Year - 1900)]
            : null);

    public static readonly Format Real = new(
        4, "a number, such as 2.5",
        bytes => BinaryPrimitives.ReadSingleBigEndian(bytes) is var value && float.IsFinite(value) ? value : null,
        text => NumberIn(text) is { } value && float.IsFinite((float)value)
            ? new ByteWriter(4).Int32(BitConverter.SingleToInt32Bits((float)value)).Buffer
            : null);

    public static readonly Format Period = new(
        4, "seconds, from 0.1 to 3600", bytes => (double)Bytes.Read(bytes, 0, 4) / TicksPerSecond,
        text => NumberIn(text) is >= 0.1 and <= 3600 and var seconds
            ? new ByteWriter(4).Int32((int)Math.Round(seconds * TicksPerSecond)).Buffer
            : null);

    public static readonly Format Units = new(
        1, "a unit's symbol, name or code, such as kPa, Kilopascal or 12", bytes => CodeNames.OfUnits(bytes[0]),
        text => Enumerable.Range(0, 256).Where(code => IsUnit(text.Trim(), code)).ToList() is [var only]
            ? [(byte)only]
            : null);

    public static Format Whole(int size, int most) => new(
        size, $"a whole number from 0 to {most}", bytes => Bytes.Read(bytes, 0, size),
        text => int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= 0 && value <= most
            ? new ByteWriter(size).Integer(value, size).Buffer
            : null);

    /// <summary>Packed ASCII, which has no lower case. Letters are made capitals.</summary>
    public static Format Packed(int characters) => new(
        characters * 3 / 4, $"up to {characters} characters of ASCII, without ` {{ | }} and ~",
        bytes => Field.Unpack(bytes),
        text => text.Length <= characters && text.All(letter => letter is (>= ' ' and <= '_') or (>= 'a' and <= 'z'))
            ? [.. text.ToUpperInvariant().PadRight(characters).Chunk(4).SelectMany(Pack)]
            : null);

    private static byte[] Pack(char[] four) =>
        new ByteWriter(3).Integer(four.Aggregate(0, (bits, letter) => (bits << 6) | (letter & 0x3F)), 3).Buffer;

    private static double? NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    // A symbol keeps its case, which tells millipascal from megapascal.
    private static bool IsUnit(string text, int code) => text == $"{code}" || text == CodeNames.OfUnits(code)
        || $"{text} ({code})" == CodeNames.OfUnits(code)
        || text.Equals(Enum.GetName((Unit)code), StringComparison.OrdinalIgnoreCase);
}
