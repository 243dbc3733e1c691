using WirelessHart.Captures.Decoding;
using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Bench;

namespace WirelessHart.Simulation.Replay;

/// <summary>
/// Plays the captured mote's sensor processor, over the serial API alone: it provisions the mote, joins once, asks for
/// the recorded services and gives the recorded answers to the commands that reach it.
/// </summary>
internal sealed class ReplaySensor
{
    private const int AlwaysListening = 255;
    private const int ServiceRequestLength = 9;

    private readonly RecordedJoin _join;
    private readonly byte[] _joinKey;
    private readonly Playback _playback;
    private readonly Queue<(long Asn, HartCommand Command)> _serviceRequests;
    private bool _joinSent;
    private int? _pendingService;

    public ReplaySensor(IUart uart, RecordedJoin join, byte[] joinKey, Playback playback)
    {
        (_join, _joinKey, _playback) = (join, joinKey, playback);
        _serviceRequests = new(SensorsOwnRequests(join));
        Client = new MoteClient(uart);
        Client.EventsReceived += (_, _, _) => JoinOnce();
        Client.ServiceChanged += (_, _, service) =>
            _pendingService = service.Id == _pendingService ? null : _pendingService;
        Client.PacketReceived += Answer;
    }

    public MoteClient Client { get; }

    /// <summary>Makes the next recorded request for bandwidth, if its time has come and the playback has too.</summary>
    public void AskForService(long asn)
    {
        if (Client.State != MoteState.Operational || _pendingService != null
            || !_serviceRequests.TryPeek(out (long Asn, HartCommand Command) next) || next.Asn > asn
            || !_playback.HasPlayedUpTo(next.Asn))
        {
            return;
        }

        HartCommand request = _serviceRequests.Dequeue().Command;
        byte[] data = request.Data;
        if (request.Number == CommandNumber.DeleteTimetable)
        {
            Client.DeleteService(data[0]);
            return;
        }

        _pendingService = data[0];
        Client.RequestService(
            id: data[0],
            milliseconds: (int)(Bytes.Read(data, 5, 4) / Time.HartTicksPerMillisecond),
            done: (code, _) => _pendingService = code == ResponseCode.Ok ? _pendingService : null,
            (ApplicationDomain)data[2],
            (ServiceDirections)data[1],
            peer: request.UInt16(3));
    }

    // After a delayed response the mote asks again by itself, so that request was not the sensor's. And a request
    // whose answer was not recorded would make the mote give the manager up.
    private static IEnumerable<(long, HartCommand)> SensorsOwnRequests(RecordedJoin join)
    {
        HashSet<int> delayed = [];
        foreach (RecordedPacket sent in join.Upstream)
        {
            if (sent.Packet.Commands is
                [{ Number: CommandNumber.RequestTimetable, Data.Length: >= ServiceRequestLength }
                or { Number: CommandNumber.DeleteTimetable, Data.Length: > 0 }])
            {
                HartCommand request = sent.Packet.Commands[0];
                if (!delayed.Remove(request.Data[0]) && sent.Answer != null)
                {
                    yield return (sent.Asn, request);
                }

                if (sent.Answer?.Commands is [{ Code: >= HartCode.Busy and <= HartCode.DelayedResponseRunning }])
                {
                    delayed.Add(request.Data[0]);
                }
            }
        }
    }

    private void JoinOnce()
    {
        if (_joinSent)
        {
            return;
        }

        _joinSent = true;
        Client.StoreNetworkId(_join.NetworkId);
        Client.StoreJoinKey(_joinKey);
        Client.SetJoinDutyCycle(AlwaysListening);
        var madeUp = new SensorIdentity((int)(_join.Mote.Value & 0xFFFFFF), "Replay");
        Client.SetDeviceInfo(
            FromJoinRequest(CommandNumber.ReadUniqueIdentifier, ApiLimits.IdentityLength) ?? madeUp.UniqueIdentifier(),
            FromJoinRequest(CommandNumber.ReadLongTag, ApiLimits.LongTagLength) ?? madeUp.LongTag());
        Client.Join();
    }

    private byte[]? FromJoinRequest(int number, int length) =>
        _join.Request?.Commands.Find(command => command.Number == number && command.Data.Length == length)?.Data;

    private void Answer(ReceivedPacket packet)
    {
        const int StatusBytes = 2;
        if (!packet.NeedsReply)
        {
            return;
        }

        byte[]? recorded = _playback.Exchanges.FindLast(exchange => exchange.Request.Packet is var request
            && request.Source.Value == packet.Source && request.Sequence == packet.Sequence)?.Request.Answer?.Transport;
        List<byte> reply = [.. recorded?[1..] ?? new byte[StatusBytes]];
        CommandReader commands =
            new CommandReader().Start(packet.Payload, StatusBytes, packet.Payload.Length - StatusBytes);
        while (recorded == null && commands.MoveNext())
        {
            reply.AddRange([(byte)(commands.Number >> 8), (byte)commands.Number, 1, HartCode.NotImplemented]);
        }

        Client.Reply(packet, [.. reply], 0, Math.Min(reply.Count, MoteClient.MaxPayload));
    }
}
