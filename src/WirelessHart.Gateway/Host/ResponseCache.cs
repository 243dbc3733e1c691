using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Gateway.Host;

/// <summary>What one device has published, for hosts to read at once, marked if it is stale (SPEC-155 6.9.4).</summary>
internal sealed class ResponseCache(SubDevice device, Scheduler clock, StateStore store)
{
    private const int MostStreams = 16;
    private const int ReadVariablesPlain = 33;
    private const int ReadTrend = 93;
    private const int ReadBurstConfiguration = 105;

    // Command 9: the extended status, slots that end in a status, and a time stamp.
    private const int SlotLength = 8;
    private const int StampLength = 4;
    private const int PlainSlotLength = 6;
    private const int LimitBits = 0x3F;

    // SPEC-151 Table 2, for a device that has told nothing of its period.
    private const long DefaultPeriod = 60 * Time.Second;

    private readonly List<BurstStream> _streams = [];
    private bool _asking;
    private bool _reconfigured;

    public IReadOnlyList<BurstStream> Streams => _streams;

    public bool HasAlarm => _streams.Exists(IsAlarming);

    private long Now => clock.Now;

    /// <summary>The request that goes with a burst message's command and slots.</summary>
    public static byte[] RequestFor(int number, IEnumerable<byte> slots) => number switch
    {
        CommandNumber.ReadDeviceVariables => [.. slots.TakeWhile(code => code != VariableCode.NotUsed)],
        ReadVariablesPlain => [.. slots.TakeWhile(code => code != VariableCode.NotUsed).Take(4)],
        ReadTrend => [0],
        _ => [],
    };

    public void Store(int number, Reply reply, long latency)
    {
        // Events come when they come, and a host that reads one must get the latest.
        if (number == CommandNumber.AcknowledgeEvent)
        {
            return;
        }

        byte[] request = RequestOf(number, reply.Data);
        BurstStream? stream = Exactly(number, request);
        if (stream == null)
        {
            _streams.Add(stream = new BurstStream(number, request));
            if (_streams.Count > MostStreams)
            {
                _streams.Remove(_streams.SkipLast(1).MinBy(old => old.ArrivedAt)!);
            }
        }

        long period = PeriodOf(stream);
        if (stream.Packets == 0 ? _reconfigured : stream.Expiries(Now, period, Grace(period)) > 0)
        {
            AskAbout(stream);
        }

        device.Statistics.Missed += stream.Take(reply, Now, latency, period, Grace(period));
        device.Statistics.Timely += latency <= period ? 1 : 0;
    }

    /// <summary>Returns null if the device has to be asked.</summary>
    public Reply? Answer(int number, byte[] request)
    {
        BurstStream? stream = Exactly(number, request) ?? _streams.Find(stream =>
            number == CommandNumber.ReadDeviceVariables && stream.Number == number
            && request.Length is > 0 and <= ProcessCommands.MostSlots && request.All(stream.Request.Contains));
        if (stream?.Latest is not { } latest)
        {
            return null;
        }

        // A device that is heard from, and has long stopped publishing this, can answer for itself.
        long period = PeriodOf(stream);
        bool stale = stream.Expiries(Now, period, Grace(period)) > 0;
        if (stale)
        {
            AskAbout(stream);
        }

        if (stale && IsAlarming(stream) && !device.Record.IsSuspect
            && device.Record.LastHeard > stream.ArrivedAt + period + Grace(period))
        {
            return null;
        }

        byte[] data = number == CommandNumber.ReadDeviceVariables && request.Length > 0
            ? PickSlots(latest.Data, stream.Request, request, stale)
            : latest.Data;
        return new Reply(stale ? CommandCode.UpdateFailure : latest.Code, device.Status, data);
    }

    /// <summary>Counts the publications that are overdue by now as missed.</summary>
    public void Settle()
    {
        foreach (BurstStream stream in _streams)
        {
            device.Statistics.Missed += stream.Missed(Now - PeriodOf(stream), PeriodOf(stream));
        }
    }

    /// <summary>Forgets the responses, and still expects the next.</summary>
    public void Flush() => _streams.ForEach(stream => stream.Latest = null);

    /// <summary>Forgets the responses, and that any are expected.</summary>
    public void Clear()
    {
        Settle();
        _streams.Clear();
    }

    /// <summary>Call when the device has carried out a command, which may have made the cache untrue.</summary>
    public void OnCarriedOut(int number, byte[] request)
    {
        // A maker's command without data is most likely a read, and must not empty the cache at every poll.
        bool mayWrite = request.Length == 0 ? number is 36 or 37 or 42 or 43
            : !CommandKinds.IsRead(number, request) && number is not (48 or CommandNumber.AcknowledgeEvent);
        if (number is 103 or 104 or 107 or 108 or 109)
        {
            _reconfigured = true;
            Clear();
        }
        else if (mayWrite)
        {
            Flush();
        }
    }

    private static byte[] RequestOf(int number, byte[] data) => number switch
    {
        CommandNumber.ReadDeviceVariables => Codes(data, 1, (data.Length - 1 - StampLength) / SlotLength, SlotLength),
        ReadVariablesPlain => Codes(data, 0, data.Length / PlainSlotLength, PlainSlotLength),
        ReadTrend => [.. data.Take(1)],
        _ => [],
    };

    private static byte[] Codes(byte[] data, int first, int count, int step) =>
        [.. Enumerable.Range(0, count).Select(slot => data[first + (slot * step)])];

    private static byte[] PickSlots(byte[] data, byte[] published, byte[] wanted, bool stale)
    {
        ByteWriter picked = new ByteWriter(1 + (wanted.Length * SlotLength) + StampLength).Byte(data[0]);
        foreach (byte code in wanted)
        {
            int at = 1 + (Array.IndexOf(published, code) * SlotLength);
            picked.Copy(data, at, SlotLength - 1).Byte(data[at + SlotLength - 1] & (stale ? LimitBits : 0xFF));
        }

        return picked.Copy(data, 1 + (published.Length * SlotLength), StampLength).Buffer;
    }

    private BurstStream? Exactly(int number, byte[] request) =>
        _streams.Find(stream => stream.Number == number && stream.Request.AsSpan().SequenceEqual(request));

    private long Grace(long period) => (long)(period * store.State.StaleTimerPercent / 100.0);

    private bool IsAlarming(BurstStream stream) =>
        stream.StaleCount(Now, PeriodOf(stream), Grace(PeriodOf(stream))) > store.State.StaleCountSetpoint;

    // A device that was granted less than it asked for publishes more slowly than it declares.
    private long PeriodOf(BurstStream stream)
    {
        long period = stream.OwnPeriod;
        foreach (Grant grant in device.Record.Timetables.Values)
        {
            bool publishes = grant is { Domain: ApplicationDomain.Publish, IsPeriodic: true };
            period = publishes ? Math.Max(period, grant.Period) : period;
        }

        return period > 0 ? period : DefaultPeriod;
    }

    // Most devices publish at the period that they were granted, and are spared the question.
    private void AskAbout(BurstStream stream)
    {
        if (!_asking && !stream.WasAskedAbout && stream.DeclaredPeriod == 0)
        {
            _asking = stream.WasAskedAbout = true;
            AskForPeriod(0);
        }
    }

    // Command 105, for one burst message after the other until every stream is explained.
    private void AskForPeriod(byte message) => device.Ask(ReadBurstConfiguration, [message], reply =>
    {
        const int SlotsAt = 2, CountAt = 11, NumberAt = 12, PeriodAt = 14, LongestAt = 18, TriggerAt = 22;
        byte[] data = reply.Data;
        if (data.Length > TriggerAt && data[0] != 0)
        {
            int number = Bytes.ReadUInt16(data, NumberAt);
            long ticks = Bytes.Read(data, data[TriggerAt] == BurstMessage.Continuous ? PeriodAt : LongestAt, 4);
            BurstStream? stream =
                Exactly(number, RequestFor(number, data[SlotsAt..(SlotsAt + ProcessCommands.MostSlots)]))
                ?? _streams.Find(stream => stream.Number == number && stream.DeclaredPeriod == 0);
            stream?.DeclaredPeriod = Time.FromHart(ticks);
        }

        _asking = data.Length > TriggerAt && message + 1 < data[CountAt]
            && _streams.Exists(stream => stream.DeclaredPeriod == 0);
        if (_asking)
        {
            AskForPeriod((byte)(message + 1));
        }
    });
}
