using System;

namespace WirelessHart.RecordedRun;

/// <summary>What a mote put out in one step: for each write, a letter for the port, a length and the bytes.</summary>
internal sealed class Transcript
{
    private const int HeaderLength = 3;

    // Fields, since the benchmark counts this class too, and a property would cost a call.
    public readonly byte[] Buffer = new byte[1024];
    public int Length;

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
