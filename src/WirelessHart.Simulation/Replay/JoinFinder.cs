using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Simulation.Replay;

/// <summary>Picks one mote's join out of a capture, and keeps nothing of the other traffic.</summary>
internal sealed class JoinFinder
{
    private const int NamesListed = 8;
    private const int RetryReach = 8;

    private readonly Address _mote;
    private readonly List<RecordedJoin> _joins = [];
    private readonly Dictionary<(int Network, long Source), Advertisement> _advertised = [];
    private readonly Dictionary<(Address, Address, long, int), RecordedPacket> _seen = [];
    private readonly Dictionary<long, Dissection> _requests = [];
    private readonly List<Address> _joiners = [];
    private RecordedJoin? _current;
    private long _lastSignOfLife;
    private bool _keyFits;

    private JoinFinder(Address mote) => _mote = mote;

    /// <summary>The first join that led to a session with the gateway, or else the one that got furthest.</summary>
    /// <exception cref="InvalidDataException">The capture is unreadable or holds no such join.</exception>
    public static RecordedJoin Find(IEnumerable<CapturedFrame> capture, long longAddress, byte[] joinKey)
    {
        var finder = new JoinFinder(new Address(longAddress, IsLong: true));
        foreach (Dissection frame in new Dissector(joinKey).Dissect(capture))
        {
            finder.Add(frame);
        }

        return finder.Choose();
    }

    private RecordedJoin Choose()
    {
        RecordedJoin join = _joins.Find(ReachesGateway) ?? _joins.MaxBy(join => join.Downstream.Count)
            ?? throw new InvalidDataException(ExplainAbsence());

        // The stand-in keeps whatever join links it offers, so another device's do as well as the proxy's.
        join.Advertisement ??= _advertised.GetValueOrDefault((join.NetworkId, join.Proxy))
            ?? _advertised.FirstOrDefault(entry => entry.Key.Network == join.NetworkId).Value
            ?? throw new InvalidDataException("The capture holds no advertisement with join links. Record for longer.");
        return join;

        static bool ReachesGateway(RecordedJoin join) =>
            join.Downstream.Exists(sent => sent.Packet.OpensGatewaySession);
    }

    private string ExplainAbsence()
    {
        string others = string.Join(", ", _joiners.Take(NamesListed)) + (_joiners.Count > NamesListed ? ", ..." : "");
        return _joiners.Count == 0 ? "The capture holds no join. Start recording before the mote is switched on."
            : !_joiners.Contains(_mote) ? $"{_mote} does not join in this capture. Choose from {others}."
            : !_keyFits ? $"The join key does not fit the join of {_mote}. Give the key that this mote had."
            : $"The capture holds no response to the join request of {_mote}, so there is nothing to replay.";
    }

    private void Add(Dissection frame)
    {
        if (frame is not { Authentic: true, Header: { } header, Asn: { } asn })
        {
            return;
        }

        if (frame.Advertisement is { LinkCount: > 0 } advertisement)
        {
            _advertised[(header.NetworkId, header.Source)] = advertisement;
        }

        if (frame.Packet is { Header.JoinKeyed: true } joining)
        {
            AddJoinPacket(frame, joining, asn);
        }

        if (frame.Packet is { Transport: not null } packet && _current?.NetworkId == header.NetworkId)
        {
            if (packet.Source == _current.Nickname)
            {
                AddUpstream(_current, new RecordedPacket(packet, packet.Birth(asn), header.Priority));
            }
            else if (IsFor(_current, packet, asn))
            {
                AddDownstream(_current, new RecordedPacket(packet, asn, header.Priority), frame);
            }
        }
    }

    // A packet that is older than the join response belongs to the session before.
    private static bool IsFor(RecordedJoin join, Packet packet, long asn) => join.Downstream is not [var response, ..]
        || (!packet.Header.JoinKeyed && packet.Birth(asn) >= response.Packet.Birth(response.Asn)
            && (packet.Destination == join.Mote || packet.Destination == join.Nickname
                || packet.Destination == Address.Broadcast));

    private void AddJoinPacket(Dissection frame, Packet packet, long asn)
    {
        Address joiner = packet.Source.IsLong ? packet.Source : packet.Destination;
        if (!_joiners.Contains(joiner))
        {
            _joiners.Add(joiner);
        }

        _keyFits |= joiner == _mote && packet.Authentic == true;
        if (packet.Source == _mote && packet.Authentic == true)
        {
            EndIfLeft(packet.Birth(asn));

            // The first copy tells when the mote asked. A mote that lost its flash uses old counters again.
            if (_requests.GetValueOrDefault(packet.Header.Counter)?.Packet!.Identity != packet.Identity)
            {
                _requests[packet.Header.Counter] = frame;
            }
        }
        else if (joiner != _mote && packet.AssignedNickname == _current?.Nickname)
        {
            _current = null;
        }
        else if (joiner == _mote && packet.AssignedNickname is { } nickname
            && !_joins.Exists(join => join.Counter == packet.Header.Counter
                && join.Downstream[0].Packet.Transport.SequenceEqual(packet.Transport)))
        {
            _lastSignOfLife = 0;
            Dissection? request = _requests.GetValueOrDefault(packet.Header.Counter);
            int proxy = packet.Header.Proxy != Nickname.None ? packet.Header.Proxy : (int)frame.Source.Value;
            _joins.Add(_current = new RecordedJoin
            {
                NetworkId = frame.Header!.NetworkId,
                Mote = _mote,
                Nickname = nickname,
                Counter = packet.Header.Counter,
                Asn = request?.Asn ?? packet.Birth(asn),
                Proxy = proxy,
                Advertisement = _advertised.GetValueOrDefault((frame.Header.NetworkId, proxy)),
                Request = request?.Packet,
            });
        }
    }

    // What was sent after the last sign of life of a mote that then asks to join again never reached it.
    private void EndIfLeft(long askedAt)
    {
        if (_current != null && _lastSignOfLife > _current.Asn && askedAt > _lastSignOfLife)
        {
            _current.Downstream.RemoveAll(sent => sent.Asn > _lastSignOfLife && !sent.Packet.Header.JoinKeyed);
            _current.Upstream.RemoveAll(sent => !_current.Downstream.Exists(reply => reply.Packet == sent.Answer));
            _current = null;
        }
    }

    private void AddUpstream(RecordedJoin join, RecordedPacket sent)
    {
        Packet packet = sent.Packet;
        _lastSignOfLife = Math.Max(_lastSignOfLife, sent.Asn);
        if (!packet.IsAcknowledged || !_seen.TryAdd(packet.Identity, sent))
        {
            return;
        }

        if (packet.IsResponse)
        {
            join.Downstream.FindLast(request => packet.Answers(request.Packet))?.Answer ??= packet;
        }
        else if (!Repeats(packet, join.Upstream))
        {
            join.Upstream.Add(sent);
        }
    }

    private void AddDownstream(RecordedJoin join, RecordedPacket sent, Dissection frame)
    {
        if (_seen.TryAdd(sent.Packet.Identity, sent) && !Repeats(sent.Packet, join.Downstream))
        {
            join.Downstream.Add(sent);
            join.Upstream.FindLast(request => sent.Packet.Answers(request.Packet))?.Answer ??= sent.Packet;
        }

        if (frame.Destination == join.Nickname || frame.Destination == join.Mote)
        {
            _seen[sent.Packet.Identity].LastHop ??= (int)frame.Source.Value;
        }

        join.Nickname = sent.Packet.AssignedNickname ?? join.Nickname;
    }

    // A retry by the transport layer is a new packet with an old sequence number, and may trail the next request.
    private static bool Repeats(Packet packet, List<RecordedPacket> earlier) => packet.IsAcknowledged
        && earlier.Select(other => other.Packet)
            .Where(other => (other.Source, other.IsAcknowledged, other.IsResponse, other.IsBroadcast)
                == (packet.Source, true, packet.IsResponse, packet.IsBroadcast))
            .TakeLast(RetryReach).Any(other => other.Sequence == packet.Sequence);
}
