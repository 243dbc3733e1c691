using System;

namespace WirelessHart.Protocol;

/// <summary>Appends big-endian fields to a buffer that is allocated once and reused.</summary>
internal sealed class ByteWriter(int capacity)
{
    public readonly byte[] Buffer = new byte[capacity];

    public int Length;

    public int Room => Buffer.Length - Length;

    public ByteWriter Clear()
    {
        Length = 0;
        return this;
    }

    public ByteWriter Byte(int value)
    {
        Buffer[Length++] = (byte)value;
        return this;
    }

    public ByteWriter UInt16(int value)
    {
        Buffer[Length] = (byte)(value >> 8);
        Buffer[Length + 1] = (byte)value;
        Length += 2;
        return this;
    }

    public ByteWriter Int32(int value)
    {
        Bytes.WriteInt32(Buffer, Length, value);
        Length += 4;
        return this;
    }

    public ByteWriter Integer(long value, int size)
    {
        Bytes.Write(Buffer, Length, size, value);
        Length += size;
        return this;
    }

    /// <summary>Appends microseconds in HART's time format, or the longest time that it holds.</summary>
    public ByteWriter Duration(long time) => Integer(Time.Earlier(Time.ToHart(time), 0xFFFFFFFF), 4);

    public ByteWriter Float(float value) => Int32(BitConverter.ToInt32(BitConverter.GetBytes(value), 0));

    public ByteWriter Copy(byte[] source) => Copy(source, 0, source.Length);

    public ByteWriter Copy(byte[] source, int offset, int count)
    {
        Array.Copy(source, offset, Buffer, Length, count);
        Length += count;
        return this;
    }

    public byte[] ToArray()
    {
        var copy = new byte[Length];
        Array.Copy(Buffer, 0, copy, 0, Length);
        return copy;
    }
}
