using System.Buffers.Binary;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Captures.Decoding;

/// <summary>
/// The keys and nicknames of one network, learnt from the commands that write them. A replaced key is kept beside the
/// new one, since a change may be set for later and old packets are still on their way (SPEC-155 7.90).
/// </summary>
internal sealed class KeyRing
{
    private const int KeysKept = 4;
    private const int SessionKeyOffset = 12;

    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly HashSet<UInt128> _known = [];
    private readonly Session _join = new();
    private readonly List<Key> _networkKeys = [];
    private readonly Dictionary<(long, long), Session> _sessions = [];
    private readonly Dictionary<long, long> _nicknames = [];
    private readonly List<Key> _givenNetworkKeys = [];
    private readonly List<Key> _givenSessionKeys = [];
    private readonly HashSet<Key> _placed = [];

    /// <summary>Takes the keys that the user knows. A session key finds its session by opening a packet.</summary>
    public KeyRing(byte[]? joinKey, byte[][]? networkKeys = null, byte[][]? sessionKeys = null)
    {
        if (joinKey != null)
        {
            Add(_join.Keys, joinKey, int.MaxValue);
        }

        Array.ForEach(networkKeys ?? [], key => Add(_givenNetworkKeys, key, int.MaxValue));
        Array.ForEach(sessionKeys ?? [], key => Add(_givenSessionKeys, key, int.MaxValue));
    }

    /// <summary>Newest first.</summary>
    public IEnumerable<IAesCipher> NetworkKeys => _networkKeys.Concat(_givenNetworkKeys).Select(key => key.Cipher);

    public bool HasNetworkKey => _networkKeys.Count + _givenNetworkKeys.Count > 0;

    /// <summary>The nickname last given to a long address, or else the address itself.</summary>
    public long NicknameOf(Address address) =>
        address.IsLong ? _nicknames.GetValueOrDefault(address.Value, address.Value) : address.Value;

    /// <summary>Whether these bytes begin with a key of this network.</summary>
    public bool IsKey(ReadOnlySpan<byte> bytes) => _known.Contains(BinaryPrimitives.ReadUInt128BigEndian(bytes));

    /// <summary>Checks a packet and gives it its whole counter. Returns the TPDU if it is authentic.</summary>
    public byte[]? Decipher(Packet packet)
    {
        Npdu header = packet.Header;
        Session session = header.JoinKeyed
            ? _join
            : Between(NicknameOf(packet.Source), NicknameOf(packet.Destination));
        Key[] keys = [.. session.Keys.Union(header.JoinKeyed ? [] : _givenSessionKeys)];
        if (keys.Length == 0)
        {
            return null;
        }

        // A given key that has opened another session is not worth a long search in this one.
        Key[] likely = [.. keys.Where(key => session.Keys.Contains(key) || !_placed.Contains(key))];
        byte[] work = [.. packet.Bytes];
        long carried = header.Counter;
        Key? opener = header.JoinKeyed
            ? Open([carried], keys)
            : Open(session.Counters.Near(header.Source, (int)carried), keys)
                ?? Open(session.Counters.Far(header.Source, (int)carried), likely);
        if (opener == null)
        {
            header.Counter = carried;
            packet.Authentic = session.Keys.Count > 0 ? false : null;
            return null;
        }

        if (!session.Keys.Contains(opener))
        {
            session.Keys.Add(opener);
            _placed.Add(opener);
        }

        session.Counters.Found(header.Source, header.Counter);
        (packet.Key, packet.Authentic) = (opener.Value, true);
        return work[header.HeaderLength..];

        Key? Open(IEnumerable<long> counters, Key[] candidates)
        {
            foreach (long counter in counters)
            {
                header.Counter = counter;
                if (Array.Find(candidates, key => header.Open(work, work.Length, _ccm, key.Cipher)) is { } key)
                {
                    return key;
                }
            }

            return null;
        }
    }

    /// <summary>Learns from a request of the manager, or from its echo if the sniffer missed the request.</summary>
    public void Learn(Packet packet)
    {
        Address device = packet.IsResponse ? packet.Source : packet.Destination;
        long nickname = NicknameOf(device);

        // A join response writes the session before the nickname that it belongs to.
        if (packet.AssignedNickname is { } assigned)
        {
            Rename(device, assigned.Value);
            nickname = assigned.Value;
        }

        foreach (HartCommand command in packet.Commands)
        {
            switch (command)
            {
                case { Number: CommandNumber.WriteJoinKey, TookEffect: true, Data.Length: >= Ccm.KeyLength }:
                    Add(_join.Keys, command.Data, int.MaxValue);
                    break;
                case { Number: CommandNumber.WriteNetworkKey, TookEffect: true, Data.Length: >= Ccm.KeyLength }:
                    Add(_networkKeys, command.Data, KeysKept);
                    break;
                case { Number: CommandNumber.WriteSession, TookEffect: true }
                    when command.Data.Length >= SessionKeyOffset + Ccm.KeyLength:
                    LearnSession(nickname, command);
                    break;
            }
        }
    }

    private static (long, long) Pair(long one, long other) => (Math.Min(one, other), Math.Max(one, other));

    private Session Between(long one, long other) =>
        _sessions.TryGetValue(Pair(one, other), out Session? session) ? session : _sessions[Pair(one, other)] = new();

    private void Rename(Address device, long nickname)
    {
        if (device.IsLong)
        {
            _nicknames[device.Value] = nickname;
            return;
        }

        if (device.Value == nickname)
        {
            return;
        }

        foreach ((long address, _) in _nicknames.Where(entry => entry.Value == device.Value).ToList())
        {
            _nicknames[address] = nickname;
        }

        foreach (((long low, long high), Session session) in _sessions.ToList())
        {
            if (low == device.Value || high == device.Value)
            {
                _sessions[Pair(nickname, low == device.Value ? high : low)] = session;
            }
        }
    }

    private void LearnSession(long device, HartCommand command)
    {
        var type = (SessionType)command.Data[0];
        ReadOnlySpan<byte> value = command.Data.AsSpan(SessionKeyOffset);
        if (type == SessionType.Join)
        {
            Add(_join.Keys, value, int.MaxValue);
            return;
        }

        int peer = command.UInt16(1);
        Session session = Between(peer, type == SessionType.Broadcast ? Nickname.Broadcast : device);
        if (Add(session.Keys, value, KeysKept))
        {
            session.Counters.Restart(peer, Bytes.Read(command.Data, 8, 4));
        }
    }

    // Returns whether the key is new to the list.
    private bool Add(List<Key> keys, ReadOnlySpan<byte> bytes, int limit)
    {
        UInt128 value = BinaryPrimitives.ReadUInt128BigEndian(bytes);
        if (keys.Exists(key => key.Value == value))
        {
            return false;
        }

        _known.Add(value);
        keys.Insert(0, new Key(value, PlatformAes.WithKey(bytes[..Ccm.KeyLength].ToArray())));
        if (keys.Count > limit)
        {
            keys.RemoveAt(limit);
        }

        return true;
    }

    private sealed record Key(UInt128 Value, IAesCipher Cipher);

    private sealed class Session
    {
        public List<Key> Keys { get; } = [];

        public CounterFinder Counters { get; } = new();
    }
}
