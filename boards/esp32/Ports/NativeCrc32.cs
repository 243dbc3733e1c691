using System;
using System.IO.Hashing;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>The CRC-32 of the nanoFramework image.</summary>
internal sealed class NativeCrc32 : ICrc32
{
    public int Compute(byte[] buffer, int offset, int count) =>
        (int)Crc32.HashToUInt32(new SpanByte(buffer, offset, count));
}
