using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Simulation.Bench;

/// <summary>Measures the links from the air itself, taking no device's word for anything.</summary>
internal sealed class AirMonitor
{
    private readonly Dlpdu _header = new();
    private readonly Npdu _packet = new();
    private readonly byte[] _payload = new byte[Dlpdu.MaxPayload];
    private readonly List<Sender> _senders = [];

    public AirMonitor(Air air)
    {
        air.FrameStarted += OnStarted;
        air.FrameReceived += OnReceived;
    }

    public long UnicastAttempts { get; private set; }

    /// <summary>The attempts whose sender read the ACK.</summary>
    public long Acknowledged { get; private set; }

    /// <summary>How many packets of other devices a radio has handed on.</summary>
    public long RelayedBy(SimulatedRadio radio) => SenderOf(radio).Relayed;

    private Sender SenderOf(SimulatedRadio radio)
    {
        while (_senders.Count <= radio.Number)
        {
            _senders.Add(new Sender());
        }

        return _senders[radio.Number];
    }

    private void OnStarted(AirFrame frame)
    {
        if (!_header.Parse(frame.Buffer, frame.Length) || _header.IsBroadcast || _header.Type == FrameType.Ack)
        {
            return;
        }

        Sender sender = SenderOf(frame.Sender);
        UnicastAttempts++;
        frame.Bytes.Slice(_header.PayloadOffset, _header.PayloadLength).CopyTo(_payload);
        sender.Address = _header.Source;
        sender.AckBefore = frame.Start + SlotTiming.Duration(Dlpdu.MaxAirLength) + (2 * SlotTiming.TxAckDelay);
        sender.IsRelaying = _header.Type == FrameType.Data && _packet.Parse(_payload, _header.PayloadLength)
            && !_packet.JoinKeyed && _packet.Source != _header.Source;
    }

    private void OnReceived(SimulatedRadio receiver, AirFrame frame)
    {
        Sender sender = SenderOf(receiver);
        if (frame.Start < sender.AckBefore && _header.Parse(frame.Buffer, frame.Length)
            && _header.Type == FrameType.Ack && sender.Address == _header.Destination)
        {
            Acknowledged++;
            sender.Relayed += sender.IsRelaying ? 1 : 0;
        }
    }

    private sealed class Sender
    {
        public long Address;
        public long AckBefore;
        public bool IsRelaying;
        public long Relayed;
    }
}
