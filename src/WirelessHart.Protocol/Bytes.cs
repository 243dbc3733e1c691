using System;

namespace WirelessHart.Protocol;

/// <summary>Integers in byte arrays, most significant byte first unless the name says otherwise.</summary>
internal static class Bytes
{
    public static int ReadSByte(byte[] buffer, int offset) => (buffer[offset] ^ 0x80) - 0x80;

    public static int ReadUInt16(byte[] buffer, int offset) => (buffer[offset] << 8) | buffer[offset + 1];

    public static int ReadUInt16LittleEndian(byte[] buffer, int offset) => buffer[offset] | (buffer[offset + 1] << 8);

    public static int ReadInt32(byte[] buffer, int offset) =>
        (buffer[offset] << 24) | (buffer[offset + 1] << 16) | (buffer[offset + 2] << 8) | buffer[offset + 3];

    /// <summary>Reads an unsigned integer of up to seven bytes, or the bits of one of eight.</summary>
    public static long Read(byte[] buffer, int offset, int size)
    {
        long value = 0;
        for (int end = offset + size; offset < end; offset++)
        {
            value = (value << 8) | buffer[offset];
        }

        return value;
    }

    public static byte[] Slice(byte[] buffer, int offset, int count)
    {
        var copy = new byte[count];
        Array.Copy(buffer, offset, copy, 0, count);
        return copy;
    }

    public static void WriteUInt16(byte[] buffer, int offset, int value)
    {
        buffer[offset] = (byte)(value >> 8);
        buffer[offset + 1] = (byte)value;
    }

    public static void WriteUInt16LittleEndian(byte[] buffer, int offset, int value)
    {
        buffer[offset] = (byte)value;
        buffer[offset + 1] = (byte)(value >> 8);
    }

    public static void WriteInt32(byte[] buffer, int offset, int value)
    {
        buffer[offset] = (byte)(value >> 24);
        buffer[offset + 1] = (byte)(value >> 16);
        buffer[offset + 2] = (byte)(value >> 8);
        buffer[offset + 3] = (byte)value;
    }

    /// <summary>Writes the low <paramref name="size"/> bytes of <paramref name="value"/>.</summary>
    public static void Write(byte[] buffer, int offset, int size, long value)
    {
        for (int at = offset + size - 1; at >= offset; at--)
        {
            buffer[at] = (byte)value;
            value >>= 8;
        }
    }
}
