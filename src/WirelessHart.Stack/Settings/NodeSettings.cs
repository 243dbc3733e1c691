using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Stack.Settings;

/// <summary>A value for every setting, in its wire form. One that was never written has its default.</summary>
internal sealed class NodeSettings
{
    public const int DefaultNetworkId = 1229;

    // A quarter. The Serial API Guide (5.14.2) names no figure, only that it spares the battery.
    private const int FactoryJoinDutyCycle = 64;

    // Setting and length, in ascending order of setting.
    private static readonly byte[] Layout =
    [
        0x01, 8, 0x02, 16, 0x03, 2, 0x04, 1, 0x05, 11, 0x06, 1, 0x07, 3, 0x09, 2, 0x0A, 54, 0x0B, 4, 0x12, 1, 0x13, 1,
        0x14, 1, 0x15, 1, 0x17, 1, 0x18, 1, 0x19, 1, 0x1A, 3, 0x1B, 1, 0x1C, 4, 0x80, 32, 0x81, 1,
        0x82, 40,
    ];

    // By setting: where its value starts, behind a byte that says whether it was written. Zero if there is none.
    private static readonly byte[] Offsets = FindOffsets();

    /// <summary>Holds each value at <see cref="OffsetOf"/>.</summary>
    public readonly byte[] Values = new byte[Offsets[Layout[Layout.Length - 2]] + Layout[Layout.Length - 1]];

    private readonly long _factoryAddress;

    public NodeSettings(long factoryAddress)
    {
        _factoryAddress = factoryAddress;
        Reset();
    }

    public static int Count => Layout.Length / 2;

    /// <summary>The written address, or the factory's while that is zero.</summary>
    public long LongAddress => Read(Setting.MacAddress) is not 0 and var written ? written : _factoryAddress;

    /// <summary>
    /// Whether the health counters stop at their limit and restart with each report (SPEC-155 7.105).
    /// </summary>
    public bool CountersSaturate => Byte(Setting.CounterMode) != 0;

    public static Setting At(int index) => (Setting)Layout[2 * index];

    public static int OffsetOf(Setting setting) => Offsets[(int)setting];

    /// <summary>The length of a value, or 0 for a number that is no setting.</summary>
    public static int LengthOf(Setting setting)
    {
        for (int at = 0; at < Layout.Length; at += 2)
        {
            if (Layout[at] == (int)setting)
            {
                return Layout[at + 1];
            }
        }

        return 0;
    }

    public bool IsWritten(Setting setting) => Values[Offsets[(int)setting] - 1] != 0;

    /// <summary>The first byte of a value.</summary>
    public int Byte(Setting setting) => Values[Offsets[(int)setting]];

    public int SignedByte(Setting setting) => (Byte(setting) ^ 0x80) - 0x80;

    /// <summary>A whole value of up to eight bytes.</summary>
    public long Read(Setting setting) => Bytes.Read(Values, OffsetOf(setting), LengthOf(setting));

    public ByteWriter CopyTo(Setting setting, ByteWriter output) =>
        output.Copy(Values, OffsetOf(setting), LengthOf(setting));

    /// <summary>Starts a payload of the node's own with the status bytes that the application last set.</summary>
    public ByteWriter WriteStatus(ByteWriter payload) =>
        payload.Copy(Values, OffsetOf(Setting.DeviceStatus), Tpdu.StatusLength);

    /// <summary>Takes the status bytes from the start of a payload that the application sent.</summary>
    public void ReadStatus(byte[] payload, int offset) =>
        Array.Copy(payload, offset, Values, Offsets[(int)Setting.DeviceStatus], Tpdu.StatusLength);

    /// <summary>A count as a health report's field of this limit holds it, once its low bytes are taken.</summary>
    public int Limit(int count, int limit) => CountersSaturate && (count < 0 || count > limit) ? limit : count;

    public void Write(Setting setting, byte[] value, int offset)
    {
        Array.Copy(value, offset, Values, OffsetOf(setting), LengthOf(setting));
        Values[OffsetOf(setting) - 1] = 1;
    }

    public void Reset()
    {
        Array.Clear(Values, 0, Values.Length);
        Default(Setting.NetworkId, DefaultNetworkId);
        Default(Setting.TxPower, 8);
        Default(Setting.JoinDutyCycle, FactoryJoinDutyCycle);
        Default(Setting.BatteryLife, 0xFFFF00);
        Default(Setting.EventMask, 0xFFFFFFFF);
        Default(Setting.Ttl, Npdu.DefaultTtl);
        Default(Setting.AntennaGain, 2);
        Default(Setting.JoinShedTime, Time.ToHart(4000 * Time.Second));
        Default(Setting.MaxJoinRetries, 5);

        // Line power: any current, for any time.
        Bytes.Write(Values, OffsetOf(Setting.PowerInfo) + 1, 6, -1);
    }

    private static byte[] FindOffsets()
    {
        var offsets = new byte[Layout[Layout.Length - 2] + 1];
        for (int at = 0, next = 1; at < Layout.Length; next += 1 + Layout[at + 1], at += 2)
        {
            offsets[Layout[at]] = (byte)next;
        }

        return offsets;
    }

    private void Default(Setting setting, long value) =>
        Bytes.Write(Values, OffsetOf(setting), LengthOf(setting), value);
}
