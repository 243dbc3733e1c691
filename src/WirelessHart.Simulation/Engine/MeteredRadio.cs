using WirelessHart.Protocol.Air;

namespace WirelessHart.Simulation.Engine;

/// <summary>The transceiver, with what went wrong on it and how long it was on since the last Status record.</summary>
internal sealed class MeteredRadio(ITransceiver transceiver)
{
    /// <summary>How far ahead an operation must be asked for.</summary>
    public const int Lead = 500;

    public long TransmitTime;
    public long ReceiveTime;
    public int CrcErrors;
    public int MicErrors;
    public int Malformed;

    private long _start;
    private bool _transmitting;

    public bool IsBusy { get; private set; }

    public int Temperature => transceiver.Temperature;

    public void Transmit(long at, int channel, int power, int ccaMode, byte[] frame, int length)
    {
        Begin(at, transmitting: true);
        ReceiveTime += ccaMode != 0 ? SlotTiming.TxOffset - SlotTiming.CcaOffset : 0;
        transceiver.Transmit(at, channel, power, ccaMode, frame, length);
    }

    public void Listen(long from, long until, int channel)
    {
        Begin(from, transmitting: false);
        transceiver.Listen(from, until, channel);
    }

    public void Carrier(int channel, int power, bool modulated, long now)
    {
        Begin(now, transmitting: true);
        transceiver.Carrier(channel, power, modulated);
    }

    public void Abort(long now)
    {
        if (IsBusy)
        {
            transceiver.Off();
            Finish(now);
        }
    }

    /// <summary>Call when the operation in progress has ended.</summary>
    public void Finish(long now)
    {
        (_transmitting ? ref TransmitTime : ref ReceiveTime) += Math.Max(0, now - _start);
        IsBusy = false;
    }

    public void ClearCounters() => TransmitTime = ReceiveTime = CrcErrors = MicErrors = Malformed = 0;

    private void Begin(long start, bool transmitting)
    {
        _start = start;
        _transmitting = transmitting;
        IsBusy = true;
    }
}
