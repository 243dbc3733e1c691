using System;
using WirelessHart.Protocol;

namespace WirelessHart.Device.Values;

/// <summary>
/// HART's floats, and the little mathematics that an instrument needs; CoreLibrary has no System.Math. nanoCLR does
/// not order NaN as IEEE 754 does, so code tests for it before it compares.
/// </summary>
internal static class Floats
{
    private const int NotANumber = 0x7FA00000;

    public static float Read(byte[] buffer, int offset) =>
        BitConverter.ToSingle(BitConverter.GetBytes(Bytes.ReadInt32(buffer, offset)), 0);

    public static void Write(byte[] buffer, int offset, float value)
    {
        int bits = float.IsNaN(value) ? NotANumber : BitConverter.ToInt32(BitConverter.GetBytes(value), 0);
        Bytes.WriteInt32(buffer, offset, bits);
    }

    public static bool IsFinite(float value) => !float.IsNaN(value - value);

    public static float Abs(float value) => value < 0 ? -value : value;

    public static float Clamp(float value, float least, float most) =>
        value < least ? least : value > most ? most : value;

    /// <summary>One step of a first-order filter. The time is in microseconds, the time constant in seconds.</summary>
    public static float Damp(float output, float input, long elapsed, float timeConstant)
    {
        double steps = elapsed / (timeConstant * 1e6);
        if (!IsFinite(output - input) || steps > 20)
        {
            return input;
        }

        // e^-x from the series for x/256, squared eight times.
        double small = steps / 256;
        double left = 1 - (small * (1 - (small / 2 * (1 - (small / 3 * (1 - (small / 4)))))));
        for (int turn = 0; turn < 8; turn++)
        {
            left *= left;
        }

        return (float)(input + ((output - input) * left));
    }

    public static float SquareRoot(float value)
    {
        if (value <= 0)
        {
            return 0;
        }

        // Newton's method falls towards the root from any start above it.
        double root = value > 1 ? value : 1;
        for (double next = (root + (value / root)) / 2; next < root; next = (root + (value / root)) / 2)
        {
            root = next;
        }

        return (float)root;
    }
}
