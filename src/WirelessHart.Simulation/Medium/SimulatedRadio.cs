using System.Runtime.InteropServices;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Engine;

namespace WirelessHart.Simulation.Medium;

/// <summary>
/// An 802.15.4 radio on the simulated air, for a slot engine or for anything that stands in for one. A receiver locks
/// on to the first frame that it can make out, and the worst noise during that frame decides whether it is read.
/// </summary>
internal sealed class SimulatedRadio : Timed, ITransceiver
{
    // A stronger frame takes the receiver over only while the first is still in its preamble.
    private const int Preamble = 4 * SlotTiming.PerByte;

    // The signal-to-noise ratio in dB from which a preamble is recognised.
    private const double LockRatio = 0;

    private const int AssessmentLead = SlotTiming.TxOffset - SlotTiming.CcaOffset - SlotTiming.Cca;

    private readonly Air _air;
    private readonly EventQueue _queue;
    private readonly Crystal _clock;
    private readonly IRadioListener _listener;
    private readonly Alarm _alarm;
    private readonly List<(SimulatedRadio Radio, RadioPath Path)> _neighbours = [];

    // Their numbers, so that finding those who listen touches no other.
    private readonly List<ushort> _neighbourNumbers = [];
    private readonly List<SimulatedRadio> _receivers = [];
    private readonly float[] _bestGains = RadioPath.Flat(Propagation.WeakestPath).Gains;
    private readonly byte[] _frame = new byte[Dlpdu.MaxLength];

    private State _state;
    private int _channel;
    private int _length;

    // When the operation's frame or listening window begins, and when the radio came on for it.
    private long _start;
    private long _onSince;
    private long _onTime;

    private SimulatedRadio? _sender;
    private long _lockedAt;
    private double _signal;
    private double _noise;
    private double _floor;
    private double _loss;

    public SimulatedRadio(Air air, Crystal clock, IRadioListener listener)
    {
        _air = air;
        Number = air.AddRadio();
        _queue = air.Queue;
        _clock = clock;
        _listener = listener;
        _alarm = _queue.NewAlarm(this);
    }

    private enum State
    {
        Idle,
        Assessing,
        AboutToSend,
        Sending,
        Carrier,
        Listening,
    }

    /// <summary>Its place among the radios on its air, from 0.</summary>
    public ushort Number { get; }

    public int Temperature { get; set; } = 4 * 21;

    /// <summary>The power of the last transmission, in dBm.</summary>
    public int Power { get; private set; }

    /// <summary>For how many microseconds the radio has sent or listened.</summary>
    public long OnTime => _onTime + (_state == State.Idle ? 0 : Math.Max(0, _queue.Now - _onSince));

    /// <summary>How much of the ended operations' time was spent sending.</summary>
    public long SendingTime { get; private set; }

    /// <summary>How often the radio has come on.</summary>
    public long Starts { get; private set; }

    public IReadOnlyList<(SimulatedRadio Radio, RadioPath Path)> Neighbours => _neighbours;

    public RadioPath? PathTo(SimulatedRadio other) =>
        IndexOf(other) is var index and >= 0 ? _neighbours[index].Path : null;

    /// <summary>
    /// The level in dBm of the frame being sent: at its best receiver, or else at the best neighbour.
    /// </summary>
    public double BestLevel() => _receivers.Count > 0
        ? _receivers.Max(receiver => receiver._signal)
        : Power + _bestGains[_channel];

    public void Transmit(long at, int channel, int power, int ccaMode, byte[] frame, int length)
    {
        Begin(ccaMode != 0 ? State.Assessing : State.AboutToSend, _clock.ToTrue(at), channel);
        Power = Math.Min(power, Propagation.MaxPower);
        frame.AsSpan(0, length).CopyTo(_frame);
        _length = length;
        _onSince -= ccaMode != 0 ? AssessmentLead + SlotTiming.Cca : 0;
        _alarm.Set(ccaMode != 0 ? _start - AssessmentLead : _start);
    }

    public void Listen(long from, long until, int channel)
    {
        Begin(State.Listening, _clock.ToTrue(from), channel);
        _air.Tuning[Number] = (sbyte)channel;
        _alarm.Set(_clock.ToTrue(until));
    }

    public void Carrier(int channel, int power, bool modulated)
    {
        Begin(State.Carrier, _queue.Now, channel);
        Power = Math.Min(power, Propagation.MaxPower);
        Radiate();
    }

    public void Off()
    {
        _alarm.Cancel();
        if (_state is State.Sending or State.Carrier)
        {
            StopRadiating(whole: false);
        }

        End();
    }

    internal void SetPath(SimulatedRadio other, RadioPath path)
    {
        if (IndexOf(other) is var earlier and >= 0)
        {
            _neighbourNumbers.RemoveAt(earlier);
            _neighbours.RemoveAt(earlier);
        }

        NoteGains(path);
        _neighbourNumbers.Add(other.Number);
        _neighbours.Add((other, path));
    }

    /// <summary>To be called when the levels of its paths have changed.</summary>
    internal void OnPathsChanged()
    {
        Array.Fill(_bestGains, (float)(Propagation.WeakestPath - Propagation.MaxPower));
        _neighbours.ForEach(neighbour => NoteGains(neighbour.Path));
    }

    private void NoteGains(RadioPath path)
    {
        for (int channel = 0; channel < Propagation.Channels; channel++)
        {
            _bestGains[channel] = Math.Max(_bestGains[channel], path.Gains[channel]);
        }
    }

    private int IndexOf(SimulatedRadio other) => CollectionsMarshal.AsSpan(_neighbourNumbers).IndexOf(other.Number);

    private void Begin(State state, long start, int channel)
    {
        if (_state != State.Idle)
        {
            throw new InvalidOperationException("The radio does one thing at a time.");
        }

        _state = state;
        _start = _onSince = Math.Max(start, _queue.Now);
        _channel = channel;
    }

    private void End()
    {
        long onTime = OnTime;
        Starts += onTime > _onTime ? 1 : 0;
        SendingTime += _state is State.Sending or State.Carrier ? _queue.Now - _start : 0;
        _onTime = onTime;
        _state = State.Idle;
        _air.Tuning[Number] = Air.NotListening;
        _sender = null;
    }

    public override void OnAlarm()
    {
        switch (_state)
        {
            case State.Listening:
                End();
                _listener.OnSilence(_clock.Now);
                break;
            case State.Assessing when _air.NoiseAt(this, _channel, null, Propagation.NoiseFloor)
                >= Propagation.BusyLevel:
                End();
                _listener.OnTransmitted(channelBusy: true, _clock.Now);
                break;
            case State.Assessing:
                _state = State.AboutToSend;
                _alarm.Set(_start);
                break;
            case State.AboutToSend:
                _state = State.Sending;
                _alarm.Set(_queue.Now + SlotTiming.Duration(_length + Dlpdu.CrcLength));
                Radiate();
                _air.Announce(new AirFrame(this, _queue.Now, _channel, _frame, _length));
                break;
            case State.Sending:
                StopRadiating(whole: true);
                End();
                _listener.OnTransmitted(channelBusy: false, _clock.Now);
                break;
        }
    }

    private void Radiate()
    {
        int channel = _channel;
        _air.Occupy(this, channel);
        ReadOnlySpan<sbyte> tuning = _air.Tuning;
        ReadOnlySpan<ushort> numbers = CollectionsMarshal.AsSpan(_neighbourNumbers);
        for (int index = 0; index < numbers.Length; index++)
        {
            if (tuning[numbers[index]] == channel
                && _neighbours[index] is (var radio, { Blocked: false } path) && radio._start <= _queue.Now)
            {
                radio.OnSignal(this, path);
            }
        }
    }

    private void OnSignal(SimulatedRadio sender, RadioPath path)
    {
        if (sender._state == State.Sending && (_sender == null || _queue.Now - _lockedAt < Preamble))
        {
            double signal = sender.Power + path.Gains[_channel] + (Propagation.FrameFading * _air.Random.Normal());
            double floor = path.FloorOn(_channel), noise = _air.NoiseAt(this, _channel, sender, floor);
            if (signal - noise >= LockRatio)
            {
                (_sender, _lockedAt, _signal, _noise) = (sender, _queue.Now, signal, noise);
                (_floor, _loss) = (floor, path.LossOn(_channel));
                sender._receivers.Add(this);
                _alarm.Cancel();
                return;
            }
        }

        if (_sender != null)
        {
            _noise = Math.Max(_noise, _air.NoiseAt(this, _channel, _sender, _floor));
        }
    }

    private void StopRadiating(bool whole)
    {
        _air.Release(this, _channel);
        foreach (SimulatedRadio receiver in CollectionsMarshal.AsSpan(_receivers))
        {
            if (receiver._sender == this)
            {
                receiver.OnFrameEnd(_frame, _length, whole);
            }
        }

        _receivers.Clear();
    }

    private void OnFrameEnd(byte[] frame, int length, bool whole)
    {
        double survival = Propagation.Survival(_signal - _noise, length + Dlpdu.CrcLength) * (1 - _loss);
        bool intact = whole && _air.Random.Chance(survival);
        if (intact)
        {
            _air.Announce(this, new AirFrame(_sender!, _lockedAt, _channel, frame, length));
        }

        End();
        _listener.OnReceived(frame, length, intact, _clock.ToLocal(_lockedAt), (int)Math.Round(_signal), _clock.Now);
    }
}
