using WirelessHart.Device.Publishing;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// Keeps reading one adapter's live list (SPEC-151 6.12.1), and the periods at which it publishes for its instruments.
/// </summary>
internal sealed class AdapterWatch(SubDevice adapter, Scheduler clock, PipeTable pipes, Action<List<byte[]>> listed)
{
    /// <summary>The most instruments that are listed behind one adapter.</summary>
    public const int MostInstruments = 64;

    private const int ReadAdditionalStatus = 48;
    private const int ReadCapabilities = 74;
    private const int ReadSummary = 84;
    private const int ReadMap = 101;
    private const int ReadBurstConfiguration = 105;
    private const int ListChangedAt = 11;
    private const int ShortestSummary = 44;

    // Only a read of command 48 shows that the list has changed, and a host that reads the list takes that sign away.
    private const long CheckInterval = 30 * Time.Second;
    private const long ReadInterval = 600 * Time.Second;

    private readonly Queue<Action> _steps = [];
    private List<byte[]> _summaries = [];
    private long _checkAt;
    private long _readAt;
    private int _writesSeen = -1;
    private bool _busy;

    public AdapterTunnel Tunnel { get; } = new(adapter.Record, clock, pipes);

    /// <summary>The longest wait between two publications, by unique id and command.</summary>
    public Dictionary<(long, int), long> Periods { get; } = [];

    /// <summary>Looks at the list soon, if it was not looked at a moment ago.</summary>
    public void Check(bool afterJoin = false)
    {
        _readAt = afterJoin ? 0 : _readAt;
        CheckAt(Math.Min(_checkAt > clock.Now ? _checkAt : Time.Never, clock.Now + (2 * Time.Second)));
    }

    public static long UniqueIdIn(byte[] summary) => Bytes.Read(summary, 6, 5);

    private void CheckAt(long time)
    {
        if (time != _checkAt)
        {
            clock.At(_checkAt = time, () =>
            {
                if (time == _checkAt && adapter.IsLive)
                {
                    CheckAt(clock.Now + CheckInterval);
                    Begin();
                }
            });
        }
    }

    private void Begin()
    {
        if (_busy)
        {
            return;
        }

        _busy = true;
        byte[] requests = [.. SubDevice.Aggregated(ReadAdditionalStatus), .. SubDevice.Aggregated(ReadCapabilities)];
        Ask(requests, replies =>
        {
            if (replies is not [var status, { Length: >= 5 } capabilities])
            {
                return;
            }

            int count = Math.Clamp(Bytes.ReadUInt16(capabilities, 3) - 1, 0, MostInstruments);
            bool changed = (status.ElementAtOrDefault(ListChangedAt) & 1) != 0;
            if (changed || count != _summaries.Count || clock.Now >= _readAt)
            {
                (_readAt, _writesSeen) = (0, -1);
                ReadList(count, []);
            }
            else if (_writesSeen != adapter.Writes)
            {
                ReadPeriods();
            }
        });
    }

    private void ReadList(int count, List<byte[]> found)
    {
        if (found.Count == count)
        {
            _readAt = clock.Now + ReadInterval;
            listed(_summaries = found);
            ReadPeriods();
            return;
        }

        Ask(SubDevice.Aggregated(ReadSummary, 0, (byte)(found.Count + 1)), replies =>
        {
            if (replies is [{ Length: >= ShortestSummary } summary])
            {
                ReadList(count, [.. found, summary]);
            }
        });
    }

    // Command 105 tells how many messages there are, and 101 which of them are mapped to an instrument.
    private void ReadPeriods() => Ask(SubDevice.Aggregated(ReadBurstConfiguration, 0), first =>
    {
        const int CountAt = 11, MapsInAPacket = 8;
        _writesSeen = adapter.Writes;
        int count = first is [{ Length: > CountAt } data] && _summaries.Count > 0 ? data[CountAt] : 0;
        foreach (int[] numbers in Enumerable.Range(0, count).Chunk(MapsInAPacket))
        {
            Ask([.. numbers.SelectMany(number => SubDevice.Aggregated(ReadMap, (byte)number))], maps =>
                maps.FindAll(map => map.Length >= 3).ForEach(ReadPeriod));
        }
    });

    private void ReadPeriod(byte[] map)
    {
        const int NumberAt = 12, PeriodAt = 14, LongestAt = 18, TriggerAt = 22;
        if (_summaries.ElementAtOrDefault(Bytes.ReadUInt16(map, 1) - 1) is { } summary)
        {
            Ask(SubDevice.Aggregated(ReadBurstConfiguration, map[0]), replies =>
            {
                if (replies is [{ Length: > TriggerAt } data] && data[0] != 0)
                {
                    Periods[(UniqueIdIn(summary), Bytes.ReadUInt16(data, NumberAt))] = Time.FromHart(
                        Bytes.Read(data, data[TriggerAt] == BurstMessage.Continuous ? PeriodAt : LongestAt, 4));
                }
            });
        }
    }

    // One packet at a time, so that hosts' requests get their turn. The callback gets the data of each success.
    private void Ask(byte[] requests, Action<List<byte[]>> done)
    {
        _steps.Enqueue(() => pipes.Send(adapter.Record, requests, payload =>
        {
            List<byte[]> replies = [];
            for (CommandReader reader = new CommandReader().Start(payload ?? [], 2, (payload?.Length ?? 0) - 2);
                reader.MoveNext() && reader.Length > 0 && HartCode.IsSuccessOrWarning(reader.Byte(0));)
            {
                replies.Add(Bytes.Slice(reader.Buffer, reader.Offset + 1, reader.Length - 1));
            }

            done(replies);
            _steps.Dequeue();
            _busy = _steps.TryPeek(out Action? next);
            next?.Invoke();
        }));
        if (_steps.Count == 1)
        {
            _steps.Peek()();
        }
    }
}
