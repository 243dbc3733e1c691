using WirelessHart.Captures.Decoding;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Soak;

/// <summary>
/// Looks for a key and nonce that serve twice. Like a sniffer it has only the join key and the frames, from which it
/// learns the other keys and the slot numbers.
/// </summary>
internal sealed class NonceAudit(byte[] joinKey)
{
    // Deciphering each hop's copy of a packet would only take longer.
    private const int CopiesRemembered = 4096;

    private readonly KeyRing _keys = new(joinKey);
    private readonly Dlpdu _header = new();
    private readonly HashSet<(Address, Address, long, int)> _recent = [];
    private readonly Dictionary<(UInt128 Key, long Address, bool JoinResponse), Dictionary<long, int>> _mics = [];
    private readonly Dictionary<long, long> _lastSlots = [];
    private (long Asn, long Time) _anchor;

    /// <summary>The frames under a network key.</summary>
    public long Frames { get; private set; }

    /// <summary>The different packets.</summary>
    public long Packets { get; private set; }

    public int Keys => _mics.Keys.DistinctBy(use => use.Key).Count();

    /// <summary>Each nonce that served twice, and each packet that could not be checked.</summary>
    public List<string> Findings { get; } = [];

    public void Hear(AirFrame frame)
    {
        if (!_header.Parse(frame.Buffer, frame.Length))
        {
            Findings.Add("A frame could not be read.");
            return;
        }

        if (_header.Type == FrameType.Advertise)
        {
            _anchor = (Bytes.Read(frame.Buffer, _header.PayloadOffset, Advertisement.AsnLength), frame.Start);
        }

        if (_header.UsesNetworkKey)
        {
            CheckFrame(frame.Start);
        }

        if (_header.Type == FrameType.Data)
        {
            CheckPacket(frame.Bytes.Slice(_header.PayloadOffset, _header.PayloadLength).ToArray());
        }
    }

    // A frame's nonce is its slot and its source, so under any key a source's slots must only rise.
    private void CheckFrame(long time)
    {
        long estimate = _anchor.Asn + ((time - _anchor.Time) / Time.Slot);
        long asn = estimate + (sbyte)(_header.Sequence - estimate);
        if (asn <= _lastSlots.GetValueOrDefault(_header.Source, -1))
        {
            Findings.Add($"{_header.Source:x4} signed a frame in slot {asn} after slot {_lastSlots[_header.Source]}.");
        }

        _lastSlots[_header.Source] = asn;
        Frames++;
    }

    // SPEC-085 9.1.3.3: a packet's nonce is its counter and its source, or for a join response its destination.
    private void CheckPacket(byte[] bytes)
    {
        var header = new Npdu();
        var packet = new Packet(bytes, header);
        if (_recent.Count == CopiesRemembered)
        {
            _recent.Clear();
        }

        bool readable = header.Parse(bytes, bytes.Length);
        if (readable && !_recent.Add(packet.Identity))
        {
            return;
        }

        if (!readable || _keys.Decipher(packet) is not { } tpdu)
        {
            Findings.Add($"A packet from {packet.Source} to {packet.Destination} could not be deciphered.");
            return;
        }

        packet.ReadTransport(tpdu);
        if (packet.Source == Address.Manager && !packet.IsResponse)
        {
            _keys.Learn(packet);
        }

        bool joinResponse = header.JoinKeyed && packet.Source == Address.Manager;
        var use = (packet.Key, joinResponse ? header.Destination : header.Source, joinResponse);
        if (!_mics.TryGetValue(use, out Dictionary<long, int>? mics))
        {
            _mics[use] = mics = [];
        }

        if (mics.TryAdd(header.Counter, packet.Identity.Mic))
        {
            Packets++;
        }
        else if (mics[header.Counter] != packet.Identity.Mic)
        {
            Findings.Add($"Two packets from {packet.Source} to {packet.Destination} have counter {header.Counter}.");
        }
    }
}
