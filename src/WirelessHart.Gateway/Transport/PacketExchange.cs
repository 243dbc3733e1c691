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

/// <summary>Opens the packets for the manager and the gateway, and leads each to its pipe (SPEC-085 9.1).</summary>
internal sealed class PacketExchange(
    GatewayOptions options, Scheduler clock, GatewayCounters counters, NetworkEvents events, DeviceDirectory directory,
    WakeQueue wakeQueue, Backbone backbone, PipeTable pipes, JoinSessions joins, PacketSender sender,
    ITransportListener listener)
{
    // SPEC-085 9.1.3.4: a packet carries one byte of its counter, so after a long gap the next few laps are tried.
    private const int CounterLaps = 4;

    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly Npdu _incoming = new();
    private readonly CommandReader _commands = new();
    private readonly IAesCipher _joinCipher = options.Aes.CreateCipher();

    /// <summary>Starts a session between a device and the manager or the gateway, and returns its pipe.</summary>
    public RequestPipe AddSession(DeviceRecord device, int peer, byte[] key)
    {
        var session = new PeerSession(options.Aes, peer, key);
        var pipe = new RequestPipe(device, session, sender, options, clock, counters, wakeQueue, listener);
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
            OnSessionPacket(device, pipe, packet, length);
        }
        else
        {
            counters.UnknownSessions++;
        }
    }

    private void OnSessionPacket(DeviceRecord device, RequestPipe pipe, byte[] packet, int length)
    {
        int lowByte = (int)_incoming.Counter;
        if ((Open(pipe.Session, lowByte, packet, length) ?? Open(pipe.FormerSession, lowByte, packet, length))
            is not { } skipped)
        {
            bool fresh = pipe.Session.Window.IsFresh(pipe.Session.Window.Expand(lowByte));
            counters.MicFailures += fresh ? 1 : 0;
            counters.Replays += fresh ? 0 : 1;
            return;
        }

        long age = Age(_incoming);
        device.LastPacketMadeAt = Math.Max(device.LastPacketMadeAt, clock.Now - age);
        events.OnArrived(device, new Arrival(pipe.Session.Peer, age, skipped));
        OnTpdu(device, pipe, packet, _incoming.HeaderLength, length - _incoming.HeaderLength);
    }

    // Another access point's clock may be a slot ahead of the one that is asked.
    private long Age(Npdu header) => Math.Max(0, ((backbone.Asn - header.AsnSnippet + 1) & 0xFFFF) - 1) * Time.Slot;

    // Returns how many counters the packet passed over, as an arrival has it, or null if it is not new and authentic.
    private int? Open(PeerSession? session, int lowByte, byte[] packet, int length)
    {
        for (int lap = 0; session != null && lap < CounterLaps; lap++)
        {
            (long highest, long counter) = (session.Window.Highest, session.Window.Expand(lowByte) + (256 * lap));
            _incoming.Counter = counter;
            if (session.Window.IsFresh(counter)
                && (_incoming.Open(packet, length, _ccm, session.Cipher) || OpenWithOtherKey(session, packet, length)))
            {
                session.Window.Accept(counter);
                return counter == 0 ? 0 : (int)Math.Max(-1, counter - highest - 1);
            }
        }

        return null;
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
        else if (directory.ByAddress(address) is { State: not DeviceState.Lost } known
            && known.LastPacketMadeAt > clock.Now - Age(_incoming))
        {
            // It was held up, and the device has since taken the answer to an earlier one.
            counters.JoinsReplayed++;
            joins.Counters[address] = counter;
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
        if ((transport & (Tpdu.Broadcast | Tpdu.Response)) == (Tpdu.Broadcast | Tpdu.Response)
            && pipes.Broadcasts(pipe.Session.Peer).OnResponse(device, packet.AsSpan(offset, count)))
        {
            return;
        }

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

        sender.Send(device, session, session.LastResponse);
    }
}
