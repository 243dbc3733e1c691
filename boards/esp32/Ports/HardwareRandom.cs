using System;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>
/// On the ESP32, <see cref="Random"/> reads the chip's generator. With Wi-Fi off, that is good enough for back-offs and
/// delays, which is all that a mote draws, but not for keys.
/// </summary>
internal sealed class HardwareRandom : IRandom
{
    private readonly Random _random = new();

    public int Below(int limit) => (_random.Next() & int.MaxValue) % limit;
}
