using WirelessHart.Gateway.Management;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Network;

namespace WirelessHart.Gateway.Transport;

/// <summary>The network and security layers of the manager and the gateway (SPEC-085 9.1).</summary>
internal sealed class PacketExchange(NetworkGateway gateway)
{
    // SPEC-085 9.1.3.4: a packet carries one byte of its counter, so after a long gap the next few laps are tried.
    private const int CounterLaps = 4;

    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly Npdu _incoming = new();
    private readonly CommandReader _commands = new();
    private readonly IAesCipher _joinCipher = gateway.Options.Aes.CreateCipher();

    /// <summary>The way to a device, or while it joins to its proxy.</summary>
    public static SourceRoute? RouteTo(DeviceRecord device) => SourceRoute.To(ProxyOf(device) ?? device);

    /// <summary>Takes a packet from an access point, and may overwrite it.</summary>
    public void Receive(byte[] packet, int length)
    {
        Npdu header = _incoming;
        if (!header.Parse(packet, length) || length < header.HeaderLength + Tpdu.HeaderLength || header.LongDestination)
        {
            gateway.Counters.Malformed++;
        }
        else if (header is { JoinKeyed: true, LongSource: true, Destination: Nickname.Manager })
        {
            OnJoinRequest(packet, length);
        }
        else if (header is { JoinKeyed: false, LongSource: false }
            && gateway.Directory.ByNickname((int)header.Source) is { } device
            && (header.Destination == Nickname.Manager ? device.ManagerPipe : header.Destination == Nickname.Gateway
            ? device.GatewayPipe : null) is { } pipe)
        {
            long highest = pipe.Session.Window.Highest;
            if (Open(pipe.Session, packet, length))
            {
                // Another access point's clock may be a slot ahead of the one that is asked.
                long slots = Math.Max(0, ((gateway.Asn - header.AsnSnippet + 1) & 0xFFFF) - 1);
                int skipped = header.Counter == 0 ? 0 : (int)Math.Max(-1, header.Counter - highest - 1);
                gateway.OnArrived(device, new Arrival(pipe.Session.Peer, slots * Time.Slot, skipped));
                OnTpdu(device, pipe, packet, header.HeaderLength, length - header.HeaderLength);
            }
        }
        else
        {
            gateway.Counters.UnknownSessions++;
        }
    }

    /// <summary>Seals and sends a TPDU. Returns its route, or null if there is none on which it fits.</summary>
    public SourceRoute? Send(DeviceRecord device, PeerSession session, byte[] tpdu)
    {
        if (RouteTo(device) is not { } route)
        {
            return null;
        }

        if (session.Counter == Session.LastCounter)
        {
            // No nonce may be used twice, and only a new join brings new counters.
            gateway.At(gateway.Now, () => gateway.Admissions.Drop(device));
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
        _joinCipher.SetKey(gateway.Security.JoinKeyOf(device.LongAddress), 0);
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
            AsnSnippet = (int)(gateway.Asn & 0xFFFF),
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

        gateway.Counters.MicFailures += fresh ? 1 : 0;
        gateway.Counters.Replays += fresh ? 0 : 1;
        return false;
    }

    private bool OpenWithOtherKey(PeerSession session, byte[] packet, int length)
    {
        if (session.OtherCipherAt(gateway.Now) is not { } other || !_incoming.Open(packet, length, _ccm, other))
        {
            return false;
        }

        session.FinishRenewal(accepted: true, gateway.Now);
        return true;
    }

    private void OnJoinRequest(byte[] packet, int length)
    {
        (long address, long counter) = (_incoming.Source, _incoming.Counter);
        IEnumerable<byte[]> keys =
            gateway.Security.JoinKeysToTry?.Invoke(address) ?? [gateway.Security.JoinKeyOf(address)];
        if (keys.FirstOrDefault(Opens) is not { } joinKey)
        {
            gateway.Counters.JoinsWithWrongKey++;
            gateway.OnJoinRefused(address, JoinRefusal.WrongKey);
        }
        else if (counter <= gateway.Security.JoinCounters.GetValueOrDefault(address, -1))
        {
            gateway.Counters.JoinsReplayed++;

            // One with the very same counter is a copy that a lost ACK made.
            if (counter < gateway.Security.JoinCounters[address])
            {
                gateway.OnJoinRefused(address, JoinRefusal.OldCounter);
            }
        }
        else
        {
            int commands = _incoming.HeaderLength + Tpdu.HeaderLength;
            gateway.Security.JoinCounters[address] = counter;
            gateway.Security.JoinKeys[address] = joinKey;
            gateway.Admissions.OnRequest(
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
        gateway.Health.OnHeard(device);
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
                gateway.Health.Read(device, _commands);
                break;
            case Tpdu.Response:
                device.IsPublishing = true;
                gateway.OnPublished(device, _commands);
                break;
            default:
                // A request's data have no response code, so they must not be taken for a publication.
                gateway.Counters.RequestsIgnored++;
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
                gateway.Requests.Execute(
                    device, packet, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength, response);
            }
            else
            {
                gateway.Counters.RequestsIgnored++;
            }

            session.LastResponse = response.ToArray();
        }

        Send(device, session, session.LastResponse);
    }
}
