using System;

namespace WirelessHart.RecordedRun;

/// <summary>What a mote put out in one step: for each write, a letter for the port, a length and the bytes.</summary>
public sealed class Transcript
{
    public const int HeaderLength = 3;

    public byte[] Buffer { get; } = new byte[1024];

    public int Length { get; set; }

    public void Add(char port, byte[] bytes, int offset, int count)
    {
        byte[] buffer = Buffer;
        int at = Length;
        buffer[at] = (byte)port;
        buffer[at + 1] = (byte)(count >> 8);
        buffer[at + 2] = (byte)count;
        Array.Copy(bytes, offset, buffer, at + HeaderLength, count);
        Length = at + HeaderLength + count;
    }
}
