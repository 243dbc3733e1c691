using System;

namespace WirelessHart.Protocol.Air;

/// <summary>Common Table 46.</summary>
[Flags]
internal enum LinkOptions
{
    None = 0,
    Transmit = 0x01,
    Receive = 0x02,
    Shared = 0x04,
}
