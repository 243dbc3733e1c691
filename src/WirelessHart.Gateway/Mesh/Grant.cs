using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Mesh;

/// <summary>A timetable that the manager granted. Its period is in microseconds.</summary>
internal sealed record Grant(int Id, ServiceDirections Directions, ApplicationDomain Domain, int Peer, long Period)
{
    // Intermittent traffic is planned as a packet in so many of its latencies.
    private const double Rarity = 20;

    private const int UnknownFlag = 66;
    private const int UnknownDomain = 67;
    private const int UnknownPeer = 68;
    private const int InvalidId = 69;

    /// <summary>Whether the device has yet to be told of a change, by command 973.</summary>
    public bool IsUnannounced { get; set; }

    /// <summary>The period that the device asked for, which a cut leaves as it was.</summary>
    public long Asked { get; init; } = Period;

    public bool IsPeriodic => !Directions.HasFlag(ServiceDirections.Intermittent);

    public double PacketsPerSecond => (double)Time.Second / Period / (IsPeriodic ? 1 : Rarity);

    /// <summary>The seconds that a packet may take: a third of the period (SPEC-085 Table 16).</summary>
    public double Latency => (double)Period / Time.Second / (IsPeriodic ? 3 : 1);

    /// <summary>What a command 799 asks for.</summary>
    public static Grant Read(CommandReader request) => new(
        request.Byte(0), (ServiceDirections)request.Byte(1), (ApplicationDomain)request.Byte(2), request.UInt16(3),
        Time.FromHart(request.Integer(5, 4)));

    /// <summary>Success, or the code with which command 799 refuses such a request.</summary>
    public int Check(bool knownPeer) => Id >= Timetable.FirstManagerId ? InvalidId
        : Directions > (ServiceDirections.Source | ServiceDirections.Sink | ServiceDirections.Intermittent)
            ? UnknownFlag
        : Domain > ApplicationDomain.BlockTransfer ? UnknownDomain
        : !knownPeer ? UnknownPeer
        : Period == 0 ? HartCode.TooSmall
        : HartCode.Success;

    public ByteWriter Emit(ByteWriter output) => output.Byte(Id).Byte((int)Directions).Byte((int)Domain).UInt16(Peer)
        .Integer(Time.ToHart(Period), 4).Byte(Routes.To(Peer));
}
