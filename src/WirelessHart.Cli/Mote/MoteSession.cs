using System.Diagnostics;
using WirelessHart.Cli.Usage;
using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Cli.Mote;

/// <summary>A <see cref="MoteClient"/> on a real line and the real clock, whose calls wait for their answers.</summary>
internal sealed class MoteSession : IUart
{
    private readonly Stream _line;
    private readonly string _port;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly byte[] _received = new byte[512];
    private CancellationToken _cancellation;
    private Task<int>? _reading;

    public MoteSession(Stream line, string port, MotePrinter printer, CancellationToken cancellation)
    {
        _line = line;
        _port = port;
        _cancellation = cancellation;
        Printer = printer;
        Client = new MoteClient(this);
        Client.PacketReceived += Decline;
    }

    public MoteClient Client { get; }

    public MotePrinter Printer { get; }

    /// <summary>Seconds since the line was opened.</summary>
    public double Seconds => _clock.Elapsed.TotalSeconds;

    private long Now => (long)_clock.Elapsed.TotalMicroseconds;

    /// <summary>Makes a request and returns its code and value. Only a silent mote is an error.</summary>
    public (ResponseCode Code, T Value) Try<T>(Action<Action<ResponseCode, T>> request)
    {
        (ResponseCode Code, T Value)? answer = null;
        request((code, value) => answer = (code, value));
        WaitFor(() => answer != null, double.PositiveInfinity);
        return answer!.Value.Code != ResponseCode.NoResponse
            ? answer.Value
            : throw CommandException.Failed(
                $"No mote answers on {_port}. Check the wiring and --baud; a sleeping mote needs its reset pin.");
    }

    public ResponseCode Try(Action<Completed> request) => Try<bool>(done => request(code => done(code, true))).Code;

    /// <summary>Makes a request that must succeed. <paramref name="purpose"/> reads on from "refused to".</summary>
    public T Ask<T>(string purpose, Action<Action<ResponseCode, T?>> request)
    {
        (ResponseCode code, T? value) = Try(request);
        Check(purpose, code);
        return value!;
    }

    public void Do(string purpose, Action<Completed> request) => Check(purpose, Try(request));

    public MoteStatus Status() => Ask<MoteStatus>("give its status", done => Client.GetStatus(done.Invoke));

    public NetworkInfo Network() => Ask<NetworkInfo>("give its addresses", done => Client.GetNetworkInfo(done.Invoke));

    public void Check(string purpose, ResponseCode code)
    {
        if (code != ResponseCode.Ok)
        {
            string mend = code switch
            {
                ResponseCode.InvalidState => $" It is {Status().State}; '{Verb("reset")}' makes it Idle.",
                ResponseCode.IncompleteJoinInfo => $" Give it a key with '{Verb("provision")} --join-key HEX'.",
                ResponseCode.LowVoltage or ResponseCode.WriteFailed => " Check its supply.",
                ResponseCode.NoResources or ResponseCode.Busy => " Try again later.",
                _ => "",
            };
            throw CommandException.Failed($"The mote refused to {purpose} ({code}).{mend}");
        }
    }

    /// <summary>How the user would run another verb on this mote.</summary>
    public string Verb(string name) => $"whart mote {_port} {name}";

    /// <summary>Makes a request that ends in a reset, and waits until the mote is back.</summary>
    public void Restart(string purpose, Action<Completed> request, double seconds = 10)
    {
        // A boot event from before the answer is an old one, but the new one may arrive in the same read.
        bool booted = false;
        Do(purpose, done => request(code =>
        {
            Client.EventsReceived += (events, _, _) => booted |= events.HasFlag(MoteEvents.Boot);
            done(code);
        }));
        if (!WaitFor(() => booted, seconds))
        {
            throw CommandException.Failed($"The mote did not boot within {seconds} s. Check its supply.");
        }
    }

    /// <summary>Lets a verb that was interrupted tidy up.</summary>
    public void IgnoreInterruption() => _cancellation = CancellationToken.None;

    public void Pause(double seconds) => WaitFor(() => false, seconds);

    /// <summary>Serves the line until a condition holds. Returns false if the time ran out first.</summary>
    public bool WaitFor(Func<bool> condition, double seconds)
    {
        for (double end = Seconds + seconds; ;)
        {
            _cancellation.ThrowIfCancellationRequested();
            double untilRetry = (Client.Poll(Now) - (double)Now) / Time.Second;
            if (condition())
            {
                return true;
            }

            if (Seconds >= end)
            {
                return false;
            }

            _reading ??= _line.ReadAsync(_received, CancellationToken.None).AsTask();
            double wait = Math.Clamp(Math.Min(untilRetry, end - Seconds), 0.001, 1);
            if (Task.WaitAny([_reading], (int)(1000 * wait), _cancellation) == 0)
            {
                int count = _reading.IsCompletedSuccessfully ? _reading.Result : 0;
                _reading = null;
                Client.OnBytes(_received, 0, count > 0 ? count : throw Closed(), Now);
            }
        }
    }

    void IUart.Write(byte[] buffer, int offset, int count)
    {
        try
        {
            _line.Write(buffer, offset, count);
        }
        catch (IOException)
        {
            throw Closed();
        }
    }

    private CommandException Closed() =>
        CommandException.Failed($"{_port} was closed at the other end. Check that the mote is there and is free.");

    // This program is no instrument. Saying so spares the gateway its retries.
    private void Decline(ReceivedPacket packet)
    {
        if (packet.NeedsReply && packet.Payload.Length >= 2)
        {
            ByteWriter reply = new ByteWriter(MoteClient.MaxPayload).UInt16(0);
            CommandReader commands = new CommandReader().Start(packet.Payload, 2, packet.Payload.Length - 2);
            while (commands.MoveNext() && reply.Room > CommandReader.HeaderLength)
            {
                reply.UInt16(commands.Number).Byte(1).Byte(HartCode.NotImplemented);
            }

            Client.Reply(packet, reply.Buffer, 0, reply.Length);
        }
    }
}
