using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Wired;

/// <summary>The data link of a simulated wired instrument: it answers what is addressed to it, and bursts.</summary>
internal sealed class WiredSlave : ILoopStation
{
    private const int LongAddress = 0x80;
    private const int Primary = 0x80;
    private const int BurstMode = 0x40;
    private const int Burst = 1;
    private const int Request = 2;
    private const int Response = 6;

    // In characters: how long a burst leaves the line to a master, and how long an unanswered request holds it.
    private const int LinkGrant = 8;
    private const int LinkQuiet = 33;

    private readonly WiredLoop _loop;
    private readonly Alarm _burst;
    private int _nextMaster;

    public WiredSlave(WiredLoop loop, WiredInstrument instrument)
    {
        (_loop, Instrument) = (loop, instrument);
        _burst = loop.Queue.NewAlarm(SendBurst);
        loop.Stations.Add(this);
    }

    public WiredInstrument Instrument { get; }

    public bool IsConnected { get; set; } = true;

    /// <summary>How long it takes to answer. HART allows 28 characters.</summary>
    public long Delay { get; set; } = 3 * WiredLoop.Character;

    /// <summary>How many of its next frames get a wrong check byte.</summary>
    public int FramesToGarble { get; set; }

    public void OnStarted(LoopFrame frame) => _burst.Cancel();

    public void OnEnded(LoopFrame frame)
    {
        byte[] bytes = [.. frame.Bytes.SkipWhile(value => value == 0xFF)];
        int dataAt = bytes is [>= LongAddress, ..] ? 8 : 4;
        bool sound = bytes.Length > dataAt && bytes.Length == dataAt + bytes[dataAt - 1] + 1
            && bytes.Aggregate(0, (sum, next) => sum ^ next) == 0;
        int type = sound ? bytes[0] & 0x7F : 0;
        _nextMaster = type == Response ? bytes[1] & Primary : _nextMaster;
        BurstIn(type == Response ? 0 : LinkQuiet);
        if (type == Request && IsConnected && (dataAt == 8
            ? (Bytes.Read(bytes, 1, 5) & 0x3F_FFFF_FFFF) == Instrument.Address
            : (bytes[1] & 0x3F) == Instrument.PollingAddress && bytes[2] == 0))
        {
            _burst.Cancel();
            _nextMaster = bytes[1] & Primary;
            byte[] answer = Instrument.Answer(bytes[dataAt - 2], bytes[dataAt..^1], _loop.Queue.Now);
            _loop.Queue.At(_loop.Queue.Now + Delay, () =>
                Send((bytes[0] & LongAddress) | Response, bytes[1..(dataAt - 2)], bytes[dataAt - 2], answer, pause: 0));
        }
    }

    private void BurstIn(long characters) =>
        _burst.Set(Instrument.IsBursting ? _loop.Queue.Now + (characters * WiredLoop.Character) : Time.Never);

    // A burst after a response is addressed to the same master, which gives the token to the other.
    private void SendBurst()
    {
        if (IsConnected && !_loop.IsBusy)
        {
            byte[] address = new ByteWriter(5).Integer(Instrument.Address | ((long)_nextMaster << 32), 5).Buffer;
            _nextMaster ^= Primary;
            byte[] answer = Instrument.Answer(Instrument.BurstCommand, [], _loop.Queue.Now);
            Send(LongAddress | Burst, address, Instrument.BurstCommand, answer, pause: LinkGrant);
        }
    }

    private void Send(int delimiter, byte[] address, int command, byte[] data, int pause)
    {
        address[0] = (byte)((address[0] & ~BurstMode) | (Instrument.IsBursting ? BurstMode : 0));
        byte[] frame = WiredLoop.Framed([(byte)delimiter, .. address, (byte)command, (byte)data.Length, .. data]);
        frame[^1] ^= (byte)(FramesToGarble > 0 ? 0x10 : 0);
        FramesToGarble = Math.Max(0, FramesToGarble - 1);
        _loop.Send(this, frame);
        BurstIn(frame.Length + pause);
    }
}
