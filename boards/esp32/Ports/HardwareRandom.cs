using System;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>On the ESP32, <see cref="Random"/> reads the chip's generator.</summary>
internal sealed class HardwareRandom : IRandom
{
    private readonly Random _random = new();

    public int Below(int limit) => (_random.Next() & int.MaxValue) % limit;
}
