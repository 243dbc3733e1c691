using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Join;

/// <summary>How far the last join has come, as command 769 tells it. It stands still when the join ends.</summary>
internal sealed class JoinProgress(Scheduler scheduler, NodeState state, NeighborTable neighbors, SessionTable sessions)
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

    public JoinStep Step;

    /// <summary>The join requests made since the search began.</summary>
    public int Attempts;

    public long RequestedAt;
    public bool GaveUp;

    private long _startedAt;
    private long _firstHeardAt = Time.Never;
    private long _endedAt;
    private int _advertisements;
    private int _neighbors;

    // Common Table 51.
    private int Mode => state.Current switch
    {
        MoteState.Searching => Step == JoinStep.PassiveSearch ? 6 : 1,
        MoteState.Negotiating => 2,
        MoteState.Connected => 3,
        MoteState.Operational => 4,
        MoteState.Suspended => 5,
        _ => 0,
    };

    public void OnSearchStarted()
    {
        _startedAt = scheduler.Now;
        _firstHeardAt = _endedAt = Time.Never;
        _advertisements = Attempts = 0;
        GaveUp = false;
    }

    public void OnAdvertisement()
    {
        _firstHeardAt = Time.Earlier(_firstHeardAt, scheduler.Now);
        _advertisements += state.Current == MoteState.Searching ? 1 : 0;
    }

    public void Latch()
    {
        _endedAt = scheduler.Now;
        _neighbors = neighbors.Count;
    }

    /// <summary>Writes the data of command 769.</summary>
    public ByteWriter Emit(ByteWriter output)
    {
        bool hasGateway = sessions.Find(SessionType.Unicast, Nickname.Gateway) != null;
        int status = (_firstHeardAt != Time.Never ? Synchronised : 0) | (Attempts > 0 ? Requested : 0)
            | (Attempts > 1 ? Retrying : 0) | (GaveUp || Step == JoinStep.PassiveSearch ? Failed : 0)
            | (Step == JoinStep.LooselyCoupled ? Authenticated : 0) | (state.IsJoined ? Authenticated | Joined : 0)
            | (hasGateway ? Negotiating : 0) | (state.Current == MoteState.Operational ? Operating : 0);
        long end = Time.Earlier(_endedAt, scheduler.Now);
        return output.Byte(Mode).UInt16(status).Byte(Step != JoinStep.None ? neighbors.Count : _neighbors)
            .Byte(_advertisements).Byte(Attempts < byte.MaxValue ? Attempts : byte.MaxValue)
            .Duration(Attempts > 0 ? end - RequestedAt : 0).Duration(Time.Earlier(_firstHeardAt, end) - _startedAt);
    }
}
