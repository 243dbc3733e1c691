using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.Join;

/// <summary>What command 769 tells a technician about the last join. It stands still when that ends.</summary>
internal sealed class JoinProgress(WirelessNode node)
{
    // Common Table 52.
    private const int Synchronised = 0x000F;
    private const int Requested = 0x0010;
    private const int Retrying = 0x0020;
    private const int Failed = 0x0040;
    private const int Authenticated = 0x0080;
    private const int Joined = 0x0100;
    private const int Negotiating = 0x0200;
    private const int Operating = 0x0400;

    public long RequestedAt;
    public bool GaveUp;

    private long _startedAt;
    private long _firstHeardAt = Time.Never;
    private long _endedAt;
    private int _advertisements;
    private int _neighbors;

    // Common Table 51.
    private int Mode => node.State switch
    {
        MoteState.Searching => node.Join.Step == JoinStep.PassiveSearch ? 6 : 1,
        MoteState.Negotiating => 2,
        MoteState.Connected => 3,
        MoteState.Operational => 4,
        MoteState.Suspended => 5,
        _ => 0,
    };

    public void OnSearchStarted()
    {
        _startedAt = node.Now;
        _firstHeardAt = _endedAt = Time.Never;
        _advertisements = 0;
        GaveUp = false;
    }

    public void OnAdvertisement()
    {
        _firstHeardAt = Time.Earlier(_firstHeardAt, node.Now);
        _advertisements += node.State == MoteState.Searching ? 1 : 0;
    }

    public void Latch()
    {
        _endedAt = node.Now;
        _neighbors = node.Neighbors.Count;
    }

    /// <summary>Writes the data of command 769.</summary>
    public ByteWriter Emit(ByteWriter output)
    {
        int attempts = node.Join.Attempts;
        JoinStep step = node.Join.Step;
        bool hasGateway = node.Sessions.Find(SessionType.Unicast, Nickname.Gateway) != null;
        int status = (_firstHeardAt != Time.Never ? Synchronised : 0) | (attempts > 0 ? Requested : 0)
            | (attempts > 1 ? Retrying : 0) | (GaveUp || step == JoinStep.PassiveSearch ? Failed : 0)
            | (step == JoinStep.LooselyCoupled ? Authenticated : 0) | (node.IsJoined ? Authenticated | Joined : 0)
            | (hasGateway ? Negotiating : 0) | (node.State == MoteState.Operational ? Operating : 0);
        long end = Time.Earlier(_endedAt, node.Now);
        return output.Byte(Mode).UInt16(status).Byte(step != JoinStep.None ? node.Neighbors.Count : _neighbors)
            .Byte(_advertisements).Byte(attempts < byte.MaxValue ? attempts : byte.MaxValue)
            .Duration(attempts > 0 ? end - RequestedAt : 0).Duration(Time.Earlier(_firstHeardAt, end) - _startedAt);
    }
}
