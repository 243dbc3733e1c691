using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

/// <summary>Bandwidth between a mote and a peer, which HART calls a timetable.</summary>
public sealed class Service
{
    internal const int Length = 10;

    internal Service(byte[] data, int at)
    {
        Id = data[at];
        State = (ServiceState)(data[at + 1] & ~ApiLimits.ServicePending);
        IsPending = (data[at + 1] & ApiLimits.ServicePending) != 0;
        Directions = (ServiceDirections)data[at + 2];
        Domain = (ApplicationDomain)data[at + 3];
        Peer = Bytes.ReadUInt16(data, at + 4);
        Milliseconds = Bytes.Read(data, at + 6, 4);
    }

    /// <summary>0 to 127 if the application asked for it, 128 to 255 if the manager made it.</summary>
    public int Id { get; }

    /// <summary>Whether it has bandwidth.</summary>
    public ServiceState State { get; }

    /// <summary>Whether a request about it awaits the manager's answer.</summary>
    public bool IsPending { get; }

    /// <summary>Which way its packets go.</summary>
    public ServiceDirections Directions { get; }

    /// <summary>What it carries.</summary>
    public ApplicationDomain Domain { get; }

    /// <summary>The nickname of the other end.</summary>
    public int Peer { get; }

    /// <summary>The period, or the latency of an intermittent service.</summary>
    public long Milliseconds { get; }
}
