using System;

namespace WirelessHart.Protocol.Commands;

/// <summary>Who sent a command; as a set, who may.</summary>
[Flags]
internal enum Origin
{
    Manager = 0x01,
    Gateway = 0x02,

    /// <summary>Any other holder of a session, such as a handheld.</summary>
    Peer = 0x04,

    /// <summary>The serial or maintenance port of a device that has joined.</summary>
    PortJoined = 0x08,

    /// <summary>The serial or maintenance port of a device that has not.</summary>
    PortUnjoined = 0x10,

    Port = PortJoined | PortUnjoined,
    AnyoneJoined = Manager | Gateway | Peer | PortJoined,
    Anyone = AnyoneJoined | PortUnjoined,
}
