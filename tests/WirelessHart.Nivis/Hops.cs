using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Nivis;

/// <summary>Counts from the air who hands process data to whom, since the manager's graphs cannot be asked.</summary>
internal sealed class Hops
{
    private readonly Dlpdu _header = new();
    private readonly Dictionary<(SimulatedRadio From, SimulatedRadio To), int> _frames = [];

    // For each radio, the sender of the last frame that it read, if that was process data.
    private readonly Dictionary<SimulatedRadio, SimulatedRadio?> _offeredBy = [];

    public Hops(Air air)
    {
        air.FrameReceived += OnReceived;
        air.FrameStarted += OnStarted;
    }

    /// <summary>The frames of one radio that another has acknowledged since the last <see cref="Clear"/>.</summary>
    public int Between(SimulatedRadio from, SimulatedRadio to) => _frames.GetValueOrDefault((from, to));

    public void Clear() => _frames.Clear();

    private void OnReceived(SimulatedRadio receiver, AirFrame frame) => _offeredBy[receiver] =
        _header.Parse(frame.Buffer, frame.Length) && _header is { Type: FrameType.Data, Priority: Priority.ProcessData }
            ? frame.Sender
            : null;

    // Only the ACK tells a frame that was taken from one that was overheard.
    private void OnStarted(AirFrame frame)
    {
        if (_header.Parse(frame.Buffer, frame.Length) && _header.Type == FrameType.Ack
            && _offeredBy.GetValueOrDefault(frame.Sender) is { } from)
        {
            _frames[(from, frame.Sender)] = Between(from, frame.Sender) + 1;
        }
    }
}
