using WirelessHart.Device.Blocks;
using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Gateway.Transport;

/// <summary>The network and security layers of the manager and the gateway (SPEC-085 9.1).</summary>
internal sealed class PacketExchange(
    GatewayOptions options, Scheduler clock, GatewayCounters counters, NetworkEvents events, DeviceDirectory directory,
    WakeQueue wakeQueue, Backbone backbone, PipeTable pipes, JoinSessions joins, ITransportListener listener)
{
    // SPEC-085 9.1.3.4: a packet carries one byte of its counter, so after a long gap the next few laps are tried.
    private const int CounterLaps = 4;

    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly Npdu _incoming = new();
    private readonly CommandReader _commands = new();
    private readonly IAesCipher _joinCipher = options.Aes.CreateCipher();

    /// <summary>The way to a device, or while it joins to its proxy.</summary>
    public static SourceRoute? RouteTo(DeviceRecord device) => SourceRoute.To(ProxyOf(device) ?? device);

    /// <summary>Starts a session between a device and the manager or the gateway, and returns its pipe.</summary>
    public RequestPipe AddSession(DeviceRecord device, int peer, byte[] key)
    {
        var session = new PeerSession(options.Aes, peer, key);
        var pipe = new RequestPipe(device, session, this, options, clock, counters, wakeQueue, listener);
        pipes.Add(device, pipe);
        return pipe;
    }

    /// <summary>Takes a packet from an access point, and may overwrite it.</summary>
    public void Receive(byte[] packet, int length)
    {
        Npdu header = _incoming;
        if (!header.Parse(packet, length) || length < header.HeaderLength + Tpdu.HeaderLength || header.LongDestination)
        {
            counters.Malformed++;
        }
        else if (header is { JoinKeyed: true, LongSource: true, Destination: Nickname.Manager })
        {
            OnJoinRequest(packet, length);
        }
        else if (header is { JoinKeyed: false, LongSource: false }
            && directory.ByNickname((int)header.Source) is { } device
            && pipes.Find(device, header.Destination) is { } pipe)
        {
            long highest = pipe.Session.Window.Highest;
            if (Open(pipe.Session, packet, length))
            {
                // Another access point's clock may be a slot ahead of the one that is asked.
                long slots = Math.Max(0, ((backbone.Asn - header.AsnSnippet + 1) & 0xFFFF) - 1);
                int skipped = header.Counter == 0 ? 0 : (int)Math.Max(-1, header.Counter - highest - 1);
                events.OnArrived(device, new Arrival(pipe.Session.Peer, slots * Time.Slot, skipped));
                OnTpdu(device, pipe, packet, header.HeaderLength, length - header.HeaderLength);
            }
        }
        else
        {
            counters.UnknownSessions++;
        }
    }

    /// <summary>Seals and sends a TPDU. Returns its route, or null if there is none on which it fits.</summary>
    public SourceRoute? Send(DeviceRecord device, PeerSession session, byte[] tpdu)
    {
        if (RouteTo(device) is not { } route)
        {
            return null;
        }

        if (session.Counter == ReplayWindow.LastCounter)
        {
            // No nonce may be used twice, and only a new join brings new counters.
            clock.At(clock.Now, () => listener.OnSessionFailed(device, SessionFailure.CounterSpent));
            return null;
        }

        Npdu header = Address(device, route, session.Peer);
        if (header.EmittedHeaderLength + tpdu.Length > Dlpdu.MaxPayload)
        {
            return null;
        }

        header.Counter = ++session.Counter;
        route.Hops[0].AccessPoint?.Transmit(Seal(header, tpdu, session.Cipher),
            session.Peer == Nickname.Manager ? Priority.Command : Priority.Normal, route);
        return route;
    }

    public byte[] SealJoinResponse(DeviceRecord device, SourceRoute route, long counter, byte[] tpdu)
    {
        Npdu header = Address(device, route, Nickname.Manager);
        header.Destination = device.LongAddress;
        header.LongDestination = header.JoinKeyed = true;
        header.Counter = counter;
        _joinCipher.SetKey(joins.KeyOf(device.LongAddress), 0);
        return Seal(header, tpdu, _joinCipher);
    }

    private static DeviceRecord? ProxyOf(DeviceRecord device) =>
        device.State == DeviceState.Joining ? device.Proxy : null;

    // The route leaves out its access point and its last hop, which the last relay knows as a neighbour.
    private Npdu Address(DeviceRecord device, SourceRoute route, int source)
    {
        var header = new Npdu
        {
            Ttl = Npdu.DefaultTtl,
            AsnSnippet = (int)(backbone.Asn & 0xFFFF),
            GraphId = Npdu.NoGraph,
            Destination = device.Nickname,
            Source = source,
            Proxy = ProxyOf(device)?.Nickname ?? Nickname.None,
        };
        foreach (DeviceRecord relay in route.Relays)
        {
            header.Route[header.RouteLength++] = (ushort)relay.Nickname;
        }

        return header;
    }

    private byte[] Seal(Npdu header, byte[] tpdu, IAesCipher key)
    {
        var packet = new byte[header.EmittedHeaderLength + tpdu.Length];
        header.Seal(packet, tpdu, 0, tpdu.Length, _ccm, key);
        return packet;
    }

    private bool Open(PeerSession session, byte[] packet, int length)
    {
        long nearest = session.Window.Expand((int)_incoming.Counter);
        bool fresh = session.Window.IsFresh(nearest);
        for (int lap = fresh ? 0 : 1; lap < CounterLaps; lap++)
        {
            _incoming.Counter = nearest + (256 * lap);
            if (session.Window.IsFresh(_incoming.Counter)
                && (_incoming.Open(packet, length, _ccm, session.Cipher) || OpenWithOtherKey(session, packet, length)))
            {
                session.Window.Accept(_incoming.Counter);
                return true;
            }
        }

        counters.MicFailures += fresh ? 1 : 0;
        counters.Replays += fresh ? 0 : 1;
        return false;
    }

    private bool OpenWithOtherKey(PeerSession session, byte[] packet, int length)
    {
        if (session.OtherCipherAt(clock.Now) is not { } other || !_incoming.Open(packet, length, _ccm, other))
        {
            return false;
        }

        session.FinishRenewal(accepted: true, clock.Now);
        return true;
    }

    private void OnJoinRequest(byte[] packet, int length)
    {
        (long address, long counter) = (_incoming.Source, _incoming.Counter);
        IEnumerable<byte[]> keys =
            joins.KeysToTry?.Invoke(address) ?? [joins.KeyOf(address)];
        if (keys.FirstOrDefault(Opens) is not { } joinKey)
        {
            counters.JoinsWithWrongKey++;
            events.OnJoinRefused(address, JoinRefusal.WrongKey);
        }
        else if (counter <= joins.Counters.GetValueOrDefault(address, -1))
        {
            counters.JoinsReplayed++;

            // One with the very same counter is a copy that a lost ACK made.
            if (counter < joins.Counters[address])
            {
                events.OnJoinRefused(address, JoinRefusal.OldCounter);
            }
        }
        else
        {
            int commands = _incoming.HeaderLength + Tpdu.HeaderLength;
            joins.Counters[address] = counter;
            joins.Keys[address] = joinKey;
            listener.OnJoinRequest(
                new JoinRequest(address, counter, _commands.Start(packet, commands, length - commands)));
        }

        bool Opens(byte[] key)
        {
            _joinCipher.SetKey(key, 0);
            return _incoming.Open(packet, length, _ccm, _joinCipher);
        }
    }

    private void OnTpdu(DeviceRecord device, RequestPipe pipe, byte[] packet, int offset, int count)
    {
        int transport = packet[offset];
        device.Status = Bytes.ReadUInt16(packet, offset + 1);
        listener.OnHeard(device);
        _commands.Start(packet, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength);
        switch (transport & (Tpdu.Acknowledged | Tpdu.Response))
        {
            case Tpdu.Acknowledged | Tpdu.Response:
                pipe.OnResponse(packet.AsSpan(offset, count));
                break;
            case Tpdu.Acknowledged:
                Answer(device, pipe.Session, packet, offset, count);
                break;
            case Tpdu.Response when pipe.Session.Peer == Nickname.Manager:
                listener.OnReports(device, _commands);
                break;
            case Tpdu.Response when _commands.Copy() is var first && first.MoveNext()
                && first.Number == BlockLayout.Segment:
                pipe.OnTransferResponse?.Invoke(packet[(offset + 1)..(offset + count)]);
                break;
            case Tpdu.Response:
                device.IsPublishing = true;
                if (RawPayload.In(packet, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength, clock.Now) is { } raw)
                {
                    events.OnPublishedRaw(device, device.LastRaw = raw);
                }

                events.OnPublished(device, _commands);
                break;
            default:
                // A request's data have no response code, so they must not be taken for a publication.
                counters.RequestsIgnored++;
                break;
        }
    }

    // The gateway carries out no request of a device, and acknowledges it with no commands.
    private void Answer(DeviceRecord device, PeerSession session, byte[] packet, int offset, int count)
    {
        int transport = packet[offset] | Tpdu.Response;
        if (session.LastResponse?[0] != transport)
        {
            ByteWriter response = new ByteWriter(Tpdu.MaxLength).Byte(transport).UInt16(0);
            if (session.Peer == Nickname.Manager)
            {
                listener.OnRequests(device, packet, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength, response);
            }
            else
            {
                counters.RequestsIgnored++;
            }

            session.LastResponse = response.ToArray();
        }

        Send(device, session, session.LastResponse);
    }
}
