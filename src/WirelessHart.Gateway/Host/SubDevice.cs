using WirelessHart.Device.Blocks;
using WirelessHart.Device.Core;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Gateway.Host;

/// <summary>A mote or access point as hosts see it, and the way to ask it something.</summary>
internal sealed class SubDevice
{
    /// <summary>The requests of all hosts together that may wait for one device.</summary>
    public const int MostRequests = 16;

    private const int WriteLongTag = 22;

    // A device that delays its response is asked again so often.
    private const long AskAgain = 2 * Time.Second;
    private const int MostAskings = 60;

    private readonly Scheduler _clock;
    private readonly PipeTable _pipes;
    private readonly Action _listChanged;
    private readonly BlockProxy _blocks;
    private int _requests;

    public SubDevice(DeviceRecord record, Scheduler clock, PipeTable pipes, StateStore store, Action listChanged)
    {
        (Record, _clock, _pipes, _listChanged) = (record, clock, pipes, listChanged);
        _blocks = new BlockProxy(this, clock, pipes);
        Cache = new ResponseCache(this, clock, store);
        Derived = new DerivedResponses(this, clock);
    }

    public DeviceRecord Record { get; }

    /// <summary>The way to a wired instrument, through its adapter. Null for a wireless device.</summary>
    public Action<int, byte[], Action<Reply>>? Tunnel { get; set; }

    public ResponseCache Cache { get; }

    public DerivedResponses Derived { get; }

    /// <summary>How many requests that may have changed it have ended, whichever host sent them.</summary>
    public int Writes { get; private set; }

    public DeviceStatistics Statistics { get; } = new();

    public long UniqueId => Record.UniqueId;

    public bool IsLive => Record is { State: DeviceState.Operational, IsAccessPoint: false };

    public bool IsBusy => _requests >= MostRequests;

    // SPEC-151 7.43 lets a gateway choose. A place follows from the nickname, so it holds while the gateway runs.
    public int Channel => (Record.Nickname - 1) / SubDevices.PerChannel;

    public int PollingAddress => (Record.Nickname - 1) % SubDevices.PerChannel;

    public byte[] LongTag => Padded(Record.LongTag, GatewayState.TagLength);

    /// <summary>The data of command 0, with zeros where the device has not told.</summary>
    public byte[] Identity
    {
        get
        {
            byte[] identity = Padded(Record.Identity, ApiLimits.IdentityLength);
            identity[0] = 254;
            Bytes.Write(identity, 1, 2, UniqueId >> 24);
            Bytes.Write(identity, 9, 3, UniqueId);
            return identity;
        }
    }

    /// <summary>The device status of its last packet.</summary>
    public int Status => Record.Status >> 8;

    /// <summary>Whether it had the configuration-changed flag when it was last looked at.</summary>
    public bool WasChanged { get; set; }

    public static byte[] Aggregated(int number, params byte[] data) =>
        [(byte)(number >> 8), (byte)number, (byte)data.Length, .. data];

    /// <summary>Reads the answer to one command from what <see cref="PipeTable.Send"/> returns.</summary>
    public static Reply ReadReply(int number, byte[]? payload)
    {
        CommandReader reader = new CommandReader().Start(payload ?? [], 2, (payload?.Length ?? 0) - 2);
        return reader.MoveNext() && reader.Number == number && reader.Length > 0
            ? new Reply(
                reader.Byte(0), reader.Buffer[0], Bytes.Slice(reader.Buffer, reader.Offset + 1, reader.Length - 1))
            : new Reply(HartCode.DelayedResponseDead, 0, []);
    }

    public Reply Error(int code) => new(code, Status, []);

    /// <summary>Sends a command across the mesh. The answer is final: the device's own, or DR_DEAD.</summary>
    public void Ask(int number, byte[] arguments, Action<Reply> done)
    {
        if (number == BlockLayout.Control)
        {
            _blocks.OnControl(arguments, (request, answer) => Forward(number, request, answer), done);
        }
        else if (number != BlockLayout.Segment || !_blocks.OnSegment(arguments, done))
        {
            Forward(number, arguments, done);
        }
    }

    /// <summary>Sends a command in the manager's session.</summary>
    public void Manage(int number, byte[] arguments, Action<Reply>? done = null) =>
        _pipes.Manage(Record, Aggregated(number, arguments), payload => done?.Invoke(ReadReply(number, payload)));

    /// <summary>Reads identity and long tag again.</summary>
    public void Identify()
    {
        Ask(CommandNumber.ReadUniqueIdentifier, [], _ => { });
        Ask(CommandNumber.ReadLongTag, [], _ => { });
    }

    /// <summary>Call for each packet. A change made at the device's own port shows only in its status.</summary>
    public void WatchConfiguration()
    {
        bool changed = (Status & DeviceStatus.ConfigurationChanged) != 0;
        if (changed && !WasChanged && IsLive && Tunnel == null)
        {
            Identify();
            Derived.Review();
        }

        WasChanged = changed;
    }

    private static byte[] Padded(byte[] data, int length)
    {
        var padded = new byte[length];
        data.AsSpan(0, Math.Min(length, data.Length)).CopyTo(padded);
        return padded;
    }

    private void Forward(int number, byte[] arguments, Action<Reply> done)
    {
        _requests++;
        Ask(number, arguments, MostAskings, reply =>
        {
            _requests--;
            Writes += CommandKinds.IsRead(number, arguments) ? 0 : 1;
            if (reply.Succeeded)
            {
                Learn(number, arguments, reply.Data);
            }

            done(reply);
        });
    }

    private void Ask(int number, byte[] arguments, int askingsLeft, Action<Reply> done)
    {
        Statistics.Requests++;
        if (Tunnel != null)
        {
            Tunnel(number, arguments, reply => OnReply(reply, reply.Code != HartCode.DelayedResponseDead));
            return;
        }

        _pipes.Send(
            Record, Aggregated(number, arguments), payload => OnReply(ReadReply(number, payload), payload != null));

        void OnReply(Reply reply, bool answered)
        {
            Statistics.Count(answered);
            if (reply.Code is HartCode.Busy or HartCode.DelayedResponseInitiated or HartCode.DelayedResponseRunning
                && askingsLeft > 1)
            {
                _clock.At(_clock.Now + AskAgain, () => Ask(number, arguments, askingsLeft - 1, done));
            }
            else
            {
                done(reply);
            }
        }
    }

    private void Learn(int number, byte[] arguments, byte[] data)
    {
        Cache.OnCarriedOut(number, arguments);
        Derived.OnCarriedOut(number, arguments);
        if (number == CommandNumber.ReadUniqueIdentifier && Tunnel == null)
        {
            Record.Identity = data;
        }
        else if (number is CommandNumber.ReadLongTag or WriteLongTag && !data.AsSpan().SequenceEqual(Record.LongTag))
        {
            Record.LongTag = data;
            _listChanged();
        }
    }
}
