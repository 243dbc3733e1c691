using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Gateway.Management;

/// <summary>A timetable that the manager granted. Its period is in microseconds.</summary>
internal sealed record Grant(int Id, ServiceDirections Directions, ApplicationDomain Domain, int Peer, long Period)
{
    // Intermittent traffic is planned as a packet in so many of its latencies.
    private const double Rarity = 20;

    /// <summary>Whether the device has yet to be told of a cut, by command 973.</summary>
    public bool IsUnannounced { get; set; }

    public bool IsPeriodic => !Directions.HasFlag(ServiceDirections.Intermittent);

    public double PacketsPerSecond => (double)Time.Second / Period / (IsPeriodic ? 1 : Rarity);

    /// <summary>The seconds that a packet may take: a third of the period (SPEC-085 Table 16).</summary>
    public double Latency => (double)Period / Time.Second / (IsPeriodic ? 3 : 1);

    public ByteWriter Emit(ByteWriter output) => output.Byte(Id).Byte((int)Directions).Byte((int)Domain).UInt16(Peer)
        .Integer(Time.ToHart(Period), 4).Byte(Configurator.RouteTo(Peer));
}
