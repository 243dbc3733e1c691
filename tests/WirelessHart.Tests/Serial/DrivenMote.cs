using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Tests.Serial;

/// <summary>A simulated mote with the test as its sensor. Each call runs the simulation until it is answered.</summary>
internal sealed class DrivenMote
{
    private const long Step = 5 * Time.Millisecond;

    private readonly EventQueue _queue;
    private readonly Processor _sensor;
    private readonly HdlcDecoder _tap = new();
    private string? _response;

    public DrivenMote(EventQueue queue, SimulatedMote board, int baudRate = 1_000_000)
    {
        _queue = queue;
        Board = board;

        // A stretch of line in front of the board's own, which a test may slow down or spoil.
        ToMote = new SimulatedUart(queue, baudRate, new SeededRandom(1)) { Receiver = board.FromSensor.Write };
        FromMote = new SimulatedUart(queue, baudRate, new SeededRandom(2));
        board.ToSensor.Receiver = FromMote.Write;
        Client = new MoteClient(ToMote);
        Client.EventsReceived += (events, _, _) => Events.Add(events);
        Client.ServiceChanged += (change, _, service) => Services.Add((change, service));
        Client.PacketReceived += Packets.Add;
        _sensor = new Processor(queue, 0);
        _sensor.Attach(FromMote, OnBytes);
        _sensor.Start(Client.Poll);
        Await(MoteEvents.Boot, 5);
    }

    public SimulatedMote Board { get; }

    public MoteClient Client { get; }

    public List<MoteEvents> Events { get; } = [];

    public List<(ServiceEvent Change, Service Service)> Services { get; } = [];

    public List<ReceivedPacket> Packets { get; } = [];

    public SimulatedUart ToMote { get; }

    public SimulatedUart FromMote { get; }

    public double Seconds => (double)_queue.Now / Time.Second;

    public MoteStatus Status => Get<MoteStatus>(done => Client.GetStatus(done.Invoke));

    public NetworkInfo Network => Get<NetworkInfo>(done => Client.GetNetworkInfo(done.Invoke));

    public static Air NewAir() => new(new EventQueue(), new SeededRandom(1));

    /// <summary>A mote on the air that hears nobody yet.</summary>
    public static DrivenMote Alone(Air air, int number = 1)
    {
        var board = new SimulatedMote(air, 0x001B1EF982000000 + number, new SeededRandom(number))
        {
            FactoryJoinKey = new byte[16],
        };
        board.PowerOn();
        return new DrivenMote(air.Queue, board);
    }

    public void Run(double seconds)
    {
        _sensor.Wake();
        _queue.RunUntil(_queue.Now + (long)(seconds * Time.Second));
    }

    public void RunUntil(Func<bool> condition, double seconds = 300)
    {
        _sensor.Wake();
        for (double end = Seconds + seconds; !condition(); _queue.RunUntil(_queue.Now + Step))
        {
            Assert.IsLessThan(end, Seconds, $"Nothing came of {seconds} s of waiting.");
        }
    }

    /// <summary>Waits for an event that has not been seen yet.</summary>
    public void Await(MoteEvents wanted, double seconds = 300)
    {
        int seen = Events.Count;
        RunUntil(() => Events.Skip(seen).Any(events => events.HasFlag(wanted)), seconds);
    }

    public ResponseCode Try(Action<Completed> request) => Ask<bool>(done => request(code => done(code, true))).Code;

    public void Do(Action<Completed> request) => Assert.AreEqual(ResponseCode.Ok, Try(request));

    public T Get<T>(Action<Action<ResponseCode, T?>> request)
    {
        (ResponseCode code, T? value) = Ask(request);
        Assert.AreEqual(ResponseCode.Ok, code);
        return value!;
    }

    public void Reset()
    {
        Do(Client.Reset);
        Await(MoteEvents.Boot);
    }

    public DrivenMote Join()
    {
        Do(done => Client.SetJoinDutyCycle(byte.MaxValue, done));
        Do(Client.Join);
        Await(MoteEvents.Operational);
        return this;
    }

    public Service Obtain(int id, int milliseconds)
    {
        Services.Clear();
        Get<int>(done => Client.RequestService(id, milliseconds, done.Invoke));
        RunUntil(() => Services.Exists(each => each.Service.Id == id && each.Change != ServiceEvent.Delayed));
        return Services.FindLast(each => each.Service.Id == id).Service;
    }

    /// <summary>Runs a wireless command with hartPayload, and returns its response code and data.</summary>
    public string Hart(int command, string data = "")
    {
        byte[] bytes = Convert.FromHexString(data);
        byte[] request = [(byte)(command >> 8), (byte)command, (byte)bytes.Length, .. bytes];
        return Convert.ToHexStringLower(Get<byte[]>(done => Client.HartPayload(request, done.Invoke)).AsSpan(3));
    }

    /// <summary>Writes bytes past the client, and returns the content of the frame that answers them.</summary>
    public string Exchange(byte[] wire)
    {
        _response = null;
        ToMote.Write(wire, 0, wire.Length);
        RunUntil(() => _response != null, 0.5);
        return _response!;
    }

    private (ResponseCode Code, T Value) Ask<T>(Action<Action<ResponseCode, T>> request)
    {
        (ResponseCode, T)? answer = null;
        request((code, value) => answer = (code, value));
        RunUntil(() => answer != null);
        return answer!.Value;
    }

    private void OnBytes(byte[] buffer, int offset, int count, long now)
    {
        for (int at = offset; at < offset + count;)
        {
            at = _tap.Read(buffer, at, offset + count);
            if (_tap.FrameLength > 0 && (_tap.Frame[ApiHeader.FlagsAt] & ApiHeader.Response) != 0)
            {
                _response = Convert.ToHexStringLower(_tap.Frame, 0, _tap.FrameLength);
            }
        }

        Client.OnBytes(buffer, offset, count, now);
    }
}
