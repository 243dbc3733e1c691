using WirelessHart.Captures.Decoding;

namespace WirelessHart.Simulation.Replay;

/// <summary>A recorded request, with what the captured mote answered and what this firmware did.</summary>
internal sealed class Exchange(RecordedPacket request)
{
    public RecordedPacket Request => request;

    public Packet? Answer { get; set; }
}

/// <summary>
/// Decides which recorded packet goes next. Each waits for its recorded slot, since commands may name slots. A request
/// also waits for the answer to the one before, and a response for the mote to ask.
/// </summary>
internal sealed class Playback(RecordedJoin join)
{
    // In slots. Longer than a broadcast may wait for its answer, and than a delayed response takes to be asked for.
    private const int Patience = 12_000;

    // In slots. Time for an answer to a last request that demands none.
    private const int Afterthought = 1500;

    // In slots. The replayed mote answers sooner than one in a crowded network, and must not give its join up.
    private const int LongestPauseInJoin = 3000;

    private readonly Queue<RecordedPacket> _script = new(join.Downstream);
    private readonly List<RecordedPacket> _responses = [];
    private readonly Dictionary<Address, Packet> _asked = [];
    private Exchange? _awaited;
    private bool _hasGatewaySession;
    private long _lastProgress = join.Asn;

    /// <summary>Whether the mote has sent the join request that the recorded response answers.</summary>
    public bool JoinRequested { get; private set; }

    /// <summary>Every recorded request that has reached the mote.</summary>
    public List<Exchange> Exchanges { get; } = [];

    /// <summary>The exchanges that the mote has answered, in the order of its answers.</summary>
    public List<Exchange> Answered { get; } = [];

    public int Delivered { get; private set; }

    /// <summary>Whether all is said, or the mote has let the next step wait for too long.</summary>
    public bool IsOver(long asn) => _script.TryPeek(out RecordedPacket? next)
        ? asn > Math.Max(_lastProgress, next.Asn) + (2 * Patience)
        : asn > _lastProgress + (_responses.Count > 0 || Exchanges.Exists(IsOpen) ? Patience : Afterthought);

    /// <summary>Whether every request that was recorded before a slot has reached the mote.</summary>
    public bool HasPlayedUpTo(long asn) => !_script.TryPeek(out RecordedPacket? next) || next.Asn >= asn;

    /// <summary>The packet to send now. It stays the same until it is delivered or a response overtakes it.</summary>
    public RecordedPacket? Due(long asn)
    {
        bool ready = JoinRequested && (_awaited is not { Answer: null } || asn > _lastProgress + Patience);

        // A response that the mote has not asked for yet steps aside, so that it delays no request.
        while (ready && _script.TryPeek(out RecordedPacket? next) && IsTime(next) && IsResponse(next))
        {
            _responses.Add(_script.Dequeue());
            _lastProgress = Math.Max(_lastProgress, next.Asn);
        }

        return _responses.Find(response => _asked.TryGetValue(response.Packet.Source, out Packet? request)
                && response.Packet.Answers(request))
            ?? (ready && _script.TryPeek(out RecordedPacket? first) && IsTime(first) ? first : null);

        bool IsTime(RecordedPacket packet) =>
            packet.Asn <= asn || (!_hasGatewaySession && asn > _lastProgress + LongestPauseInJoin);
    }

    public void OnDelivered(RecordedPacket sent, long asn)
    {
        Delivered++;
        _lastProgress = asn;
        if (_responses.Remove(sent))
        {
            _asked.Remove(sent.Packet.Source);
            return;
        }

        _script.Dequeue();
        _hasGatewaySession |= sent.Packet.OpensGatewaySession;
        if (!sent.Packet.IsResponse)
        {
            Exchanges.Add(new Exchange(sent));
            _awaited = sent.Packet is { IsAcknowledged: true, IsBroadcast: false } ? Exchanges[^1] : _awaited;
        }
    }

    /// <summary>Takes a packet from the mote that proved authentic.</summary>
    public void OnPacket(Packet packet)
    {
        if (packet.Header.JoinKeyed)
        {
            JoinRequested |= packet.Header.Counter == join.Counter;
        }
        else if (packet is { IsAcknowledged: true, IsResponse: false })
        {
            _asked[packet.Destination] = packet;
        }
        else if (Exchanges.FindLast(exchange => packet.Answers(exchange.Request.Packet)) is { Answer: null } exchange)
        {
            exchange.Answer = packet;
            Answered.Add(exchange);
        }
    }

    private static bool IsOpen(Exchange exchange) => exchange is { Answer: null, Request.Packet.IsAcknowledged: true };

    private static bool IsResponse(RecordedPacket sent) => sent.Packet is { IsResponse: true, IsAcknowledged: true };
}
