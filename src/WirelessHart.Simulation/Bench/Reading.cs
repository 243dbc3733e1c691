using System.Buffers.Binary;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Simulation.Bench;

/// <summary>
/// What a bench sensor publishes, as a command 9 response: a temperature, and a count that tells readings apart.
/// </summary>
internal readonly record struct Reading(float Celsius, int Number)
{
    /// <summary>Numbers wrap where a float can no longer hold them.</summary>
    public const int NumberMask = 0xFFFFFF;

    public const int Command = 9;

    // Response code, extended status, two slots of eight bytes, time stamp.
    private const int Length = 22;
    private const int FirstValueAt = 5;
    private const int SecondSlotAt = 10;
    private const int SecondValueAt = 13;

    // Common Tables 21 and 2, and the device variable status.
    private const int Unclassified = 0;
    private const int TemperatureClass = 64;
    private const int DegreesCelsius = 32;
    private const int NoUnit = 251;

    private const long Day = 86_400 * Time.Second;

    /// <summary>Finds a reading in the command at which the reader stands.</summary>
    public static Reading? From(CommandReader command) =>
        command is { Number: Command, Length: >= Length } && command.Byte(SecondSlotAt) == BenchInstrument.CountVariable
            ? new Reading(Float(command, FirstValueAt), (int)Float(command, SecondValueAt))
            : null;

    /// <summary>Appends the response, with its command number and byte count.</summary>
    public ByteWriter WriteTo(ByteWriter payload, long now) => payload
        .UInt16(Command).Byte(Length).Byte(HartCode.Success).Byte(0)
        .Byte(0).Byte(TemperatureClass).Byte(DegreesCelsius).Int32(BitConverter.SingleToInt32Bits(Celsius))
        .Byte(VariableStatus.Good)
        .Byte(BenchInstrument.CountVariable).Byte(Unclassified).Byte(NoUnit)
        .Int32(BitConverter.SingleToInt32Bits(Number)).Byte(VariableStatus.Good)
        .Integer(now % Day * Time.HartTicksPerMillisecond / Time.Millisecond, 4);

    private static float Float(CommandReader command, int at) =>
        BinaryPrimitives.ReadSingleBigEndian(command.Buffer.AsSpan(command.Offset + at));
}
