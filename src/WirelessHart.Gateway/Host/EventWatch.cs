using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Host;

/// <summary>Latches the changes of the gateway's status for one event notification (SPEC-151 6.10.2).</summary>
internal sealed class EventWatch
{
    /// <summary>Time, change counter, and then the bytes that a mask covers.</summary>
    public const int StatusAt = 6;

    private const int Depth = 5;
    private const long NoTime = 0xFFFFFFFF;

    // Common Table 36.
    private const int ConfigurationPending = 0x1;
    private const int DeviceStatusPending = 0x2;
    private const int MoreStatusPending = 0x4;

    private readonly Queue<(int Kinds, byte[] Record)> _pending = [];

    // Watching starts from a healthy status, so that a fault which is already there is an event too.
    private readonly byte[] _accepted = new byte[EventSettings.LongestMask];
    private readonly long?[] _differsSince = new long?[8 * EventSettings.LongestMask];
    private long _acknowledgedAt = NoTime;

    /// <summary>Stands for whoever gets the events, in the status that differs from client to client.</summary>
    public HostClient Listener { get; } = HostClient.Nobody();

    /// <summary>The change counter that was last seen, or null while it is off.</summary>
    public int? Counter { get; set; }

    /// <summary>When it was last published, or null if it is due.</summary>
    public long? SentAt { get; set; }

    public bool HasOverflowed { get; private set; }

    public bool IsPending => _pending.Count > 0;

    public int PendingKinds => _pending.Aggregate(0, (kinds, pending) => kinds | pending.Kinds);

    public long FirstPendingAt => IsPending ? Bytes.Read(_pending.Peek().Record, 0, 4) : NoTime;

    /// <summary>Looks at the status once.</summary>
    /// <param name="settings">Those of this notification.</param>
    /// <param name="status">The device status and the data of command 48.</param>
    /// <param name="counter">The configuration change counter.</param>
    /// <param name="now">The time on the gateway's clock.</param>
    /// <param name="timeOfDay">Gives the time stamp for such a time.</param>
    public void Scan(EventSettings settings, byte[] status, int counter, long now, Func<long, long> timeOfDay)
    {
        // A change of configuration is an event whatever the mask (SPEC-151 7.83).
        int kinds = counter != (Counter ?? counter) ? ConfigurationPending : 0;
        long since = now, debounce = Periods.ToMicroseconds(settings.Debounce);
        Counter = counter;
        for (int index = 0; index < _differsSince.Length; index++)
        {
            (int at, int bit) = (index / 8, 1 << (index % 8));
            bool differs = ((status[at] ^ _accepted[at]) & bit) != 0;
            bool watched = (settings.Mask.ElementAtOrDefault(at) & bit) != 0;
            _differsSince[index] = differs ? _differsSince[index] ?? now : null;
            if (_differsSince[index] is { } began && (!watched || now >= began + debounce))
            {
                (_accepted[at], _differsSince[index]) = ((byte)(_accepted[at] ^ bit), null);
                kinds |= !watched ? 0 : at == 0 ? DeviceStatusPending : MoreStatusPending;
                since = watched ? Math.Min(since, began) : since;
            }
        }

        if (kinds != 0)
        {
            Latch(kinds, Record(timeOfDay(since), counter, status));
        }

        // Nobody reads the list for this listener, so each change of it is one event, and its end is none.
        if (Listener.ListChanged && (_accepted[1 + GatewayStatus.ListChangedAt] & GatewayStatus.ListChanged) != 0)
        {
            Listener.ListChanged = false;
            _accepted[1 + GatewayStatus.ListChangedAt] ^= GatewayStatus.ListChanged;
        }
    }

    /// <summary>The oldest event, or else the present status with the time of the last acknowledgement.</summary>
    public byte[] Show(byte[] status, int counter) =>
        IsPending ? _pending.Peek().Record : Record(_acknowledgedAt, counter, status);

    /// <summary>Forgets the oldest event, if these bytes are the start of it.</summary>
    public void Acknowledge(byte[] record, long timeOfDay)
    {
        if (IsPending && _pending.Peek().Record.AsSpan().StartsWith(record))
        {
            _pending.Dequeue();
            (_acknowledgedAt, SentAt) = (timeOfDay, IsPending ? null : SentAt);
            HasOverflowed &= IsPending;
        }
    }

    private static byte[] Record(long timeOfDay, int counter, byte[] status) =>
        new ByteWriter(StatusAt + status.Length).Integer(timeOfDay, 4).UInt16(counter).Copy(status).Buffer;

    private void Latch(int kinds, byte[] record)
    {
        record[StatusAt] |= (byte)((kinds & ConfigurationPending) != 0 ? DeviceStatus.ConfigurationChanged : 0);
        SentAt = IsPending ? SentAt : null;
        HasOverflowed |= _pending.Count == Depth;
        if (_pending.Count < Depth)
        {
            _pending.Enqueue((kinds, record));
        }
    }
}
