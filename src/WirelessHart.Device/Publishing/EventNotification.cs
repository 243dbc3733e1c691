using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Publishing;

/// <summary>
/// One event specification: changes of status are latched and published until acknowledged (SPEC-151 6.10).
/// </summary>
internal sealed class EventNotification(Publisher publisher, DelayedResponses delayed) : DeviceFeature
{
    private const int Adjusted = 8;
    private const int NotAllCleared = 8;
    private const int InvalidSpecification = 9;
    private const int RateUncertain = 14;
    private const long NoTime = 0xFFFFFFFF;
    private const int Additional = DeviceStatus.AdditionalLength;

    // From RetryAt to LengthAt, the settings are the end of command 115's response.
    private const int ControlAt = 0;
    private const int RetryAt = 1;
    private const int LongestAt = 5;
    private const int DebounceAt = 9;
    private const int MaskAt = 13;
    private const int LengthAt = MaskAt + 1 + Additional;

    // The bits that can change without a command or a report, so that variables have to be watched for them: limits and
    // malfunction, "more status", and the extended status.
    private const long FromVariablesLow = 0x93;
    private const long FromVariablesHigh = 0xFF;

    private readonly Publication _publication = new();
    private readonly EventQueue _queue = new();
    private byte[] _settings = null!;
    private long _maskLow;
    private long _maskHigh;

    // Null while events are off.
    private Debouncer? _debouncer;
    private int _counter;

    private long _scanAt;
    private long _sendAt;
    private long _acknowledgedAt;

    internal override ushort[] Commands =>
    [
        115, 1, 20 + Additional, Reads,
        116, 9, 2 + Additional, Configures,
        117, 13, 13, Configures,
        118, 2, 2, Configures,
        119, 1, 8 + Additional, Acts,
    ];

    private Bandwidth Bandwidth => publisher.ForEvents;

    private int Watcher => _publication.Control == Publication.Wire ? Masters.Primary : Masters.Gateway;

    private long RetryPeriod => Duration(RetryAt);

    private int Demand => (_settings[ControlAt] & Publication.Air) == 0 ? 0 : (int)(RetryPeriod / Time.Millisecond);

    internal override void Attach()
    {
        publisher.Publications[Bursts.Count] = _publication;
        _publication.Request[1] = CommandNumber.AcknowledgeEvent;
        _publication.Request[2] = 1;
        _publication.Size = 4 + 8 + Additional;
        _settings = Device.Configuration.Add(Section.Events, LengthAt + 1);
        Bytes.WriteInt32(_settings, RetryAt, 16 * Periods.Second);
        Bytes.WriteInt32(_settings, LongestAt, Periods.Longest);
        _settings[MaskAt] = 0xFF & ~(DeviceStatus.ColdStart | DeviceStatus.MoreStatus);
        _settings[MaskAt + 7] = 0xFF;
        _settings[LengthAt] = Additional;
    }

    internal override bool HasSoundSettings() => _settings[LengthAt] <= Additional
        && Bytes.ReadInt32(_settings, RetryAt) >= Periods.Shortest
        && Bytes.ReadInt32(_settings, LongestAt) >= Periods.Shortest
        && Bytes.ReadInt32(_settings, DebounceAt) is 0 or >= Periods.Shortest;

    internal override void Apply()
    {
        _publication.Control = _settings[ControlAt];
        _maskLow = DeviceStatus.ReadWord(_settings, MaskAt, 7);
        _maskHigh = DeviceStatus.ReadWord(_settings, MaskAt + 7, 8);
        _scanAt = 0;
        Bandwidth.Wanted = Demand;
    }

    internal override void Restart()
    {
        _queue.Clear();
        _debouncer = null;
        _acknowledgedAt = NoTime;
        Device.Status.Set(StatusIndex.EventOverflow, false);
    }

    internal override long Poll(long now)
    {
        int routes = _publication.Control & (Publication.Wire | (Bandwidth.Granted != 0 ? Publication.Air : 0));
        _publication.Due &= routes;
        if (_publication.Control == 0)
        {
            _debouncer = null;
            return Time.Never;
        }

        long deadline = Time.Earlier(Scan(now), Detect(now));
        if (routes == 0)
        {
            return deadline;
        }

        if (now >= _sendAt)
        {
            _publication.Due = routes;
            long wait = Duration(_queue.IsEmpty ? LongestAt : RetryAt), granted = Bandwidth.Granted * Time.Millisecond;
            _sendAt = now + (wait > granted ? wait : granted);
        }

        return Time.Earlier(deadline, _sendAt);
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) != 0)
        {
            return request.Number == 117 ? InvalidSpecification : HartCode.InvalidSelection;
        }

        response.Byte(0);
        return request.Number switch
        {
            115 => ReadSummary(response),
            116 => WriteMask(request, response),
            117 => WriteTiming(request, response),
            118 => WriteControl(request, response),
            _ => Acknowledge(request, response),
        };
    }

    private long Duration(int at) => Device.PeriodFor(at == DebounceAt ? 0 : _settings[ControlAt], _settings, at);

    // Looks at the variables at their own pace, and at least twice in a de-bounce interval (SPEC-151 7.85).
    private long Scan(long now)
    {
        if ((_maskLow & FromVariablesLow) == 0 && (_maskHigh & FromVariablesHigh) == 0)
        {
            return Time.Never;
        }

        if (now >= _scanAt)
        {
            long debounce = Duration(DebounceAt);
            _scanAt = debounce == 0 ? Time.Never : Periods.Next(now, debounce / 2);
            foreach (DeviceVariable variable in Device.Variables.Declared)
            {
                _scanAt = Time.Earlier(_scanAt, Periods.Next(now, variable.Sample(now).AcquisitionPeriod));
            }
        }

        return _scanAt;
    }

    private long Detect(long now)
    {
        DeviceStatus status = Device.Status;
        long low = (status.Low & ~0xFFL) | (long)status.For(Watcher);

        // Watching starts from a healthy status, so that a fault which is already there is an event too.
        if (_debouncer == null)
        {
            _debouncer = new Debouncer();
            _debouncer.Accept(low, 0, DeviceStatus.ConfigurationChanged, 0);
            _counter = status.ChangeCounter;
            _sendAt = _queue.IsEmpty ? now + Duration(LongestAt) : now;
        }

        // Bits outside the mask follow at once, so that a wider mask does not report old changes.
        _debouncer.Accept(low, status.High, ~_maskLow, ~_maskHigh);

        // A change of configuration is an event whatever the mask (SPEC-151 7.83), and cannot bounce.
        if (status.ChangeCounter != _counter)
        {
            _counter = status.ChangeCounter;
            _debouncer.Accept(low, 0, DeviceStatus.ConfigurationChanged, 0);
            Latch(now, 0x1);
        }

        if (_debouncer.Watch(low, status.High, now) is not { } oldest)
        {
            return Time.Never;
        }

        long latchAt = oldest.Since + Duration(DebounceAt);
        if (now < latchAt)
        {
            return latchAt;
        }

        // Latching stirs the instrument, so the next change is looked at in this same poll.
        _debouncer.Accept(low, status.High, oldest.Low, oldest.High);
        Latch(oldest.Since, ((oldest.Low & 0xFF) != 0 ? 0x2 : 0) | (((oldest.Low >> 8) | oldest.High) != 0 ? 0x4 : 0));
        return Time.Never;
    }

    private void Latch(long at, int kinds)
    {
        _sendAt = _queue.IsEmpty ? 0 : _sendAt;
        long time = Device.Clock.Now - (Device.Now - at);
        if (!_queue.Add(DeviceClock.TimeOfDay(time < 0 ? 0 : time), Device.Status, Watcher, kinds))
        {
            Device.Status.Set(StatusIndex.EventOverflow, true);
        }

        Device.Stirred = true;
    }

    private int ReadSummary(ByteWriter response)
    {
        response.Byte(1).Byte((_queue.PendingKinds << 4) | _settings[ControlAt])
            .Integer(_queue.IsEmpty ? NoTime : Bytes.Read(_queue.Oldest, 0, 4), 4);
        return response.Show(_settings, RetryAt, LengthAt - RetryAt);
    }

    // The bytes that the master leaves out raise no events, and are left out of command 119.
    private int WriteMask(CommandReader request, ByteWriter response)
    {
        int length = request.Length - 2 < Additional ? request.Length - 2 : Additional;
        Array.Clear(_settings, MaskAt, 1 + Additional);
        Array.Copy(request.Buffer, request.Offset + 1, _settings, MaskAt, 1 + length);
        _settings[LengthAt] = (byte)length;
        return response.Show(_settings, MaskAt, 1 + Additional);
    }

    private int WriteTiming(CommandReader request, ByteWriter response)
    {
        bool exact = Periods.StorePair(request.Buffer, request.Offset + 1, _settings, RetryAt);
        long asked = request.Integer(9, 4);
        long debounce = asked > Periods.Longest ? Periods.Longest
            : asked is > 0 and < Periods.Shortest ? Periods.Shortest
            : asked;
        Bytes.Write(_settings, DebounceAt, 4, debounce);
        int code = Demand < Bandwidth.Wanted ? delayed.Obtain(Bandwidth, Demand, request) : HartCode.Success;
        if (code != HartCode.Success)
        {
            return code;
        }

        long target = Bytes.ReadInt32(_settings, RetryAt), longest = Bytes.ReadInt32(_settings, LongestAt);
        long actual = Time.Earlier(Bandwidth.Stretch(Periods.ToTicks(RetryPeriod), Demand), int.MaxValue);
        response.Integer(actual, 4).Integer(longest > actual ? longest : actual, 4).Integer(debounce, 4);
        _sendAt = Time.Earlier(_sendAt, Device.Now + Duration(_queue.IsEmpty ? LongestAt : RetryAt));
        return exact && debounce == asked && actual == target ? HartCode.Success : Adjusted;
    }

    private int WriteControl(CommandReader request, ByteWriter response)
    {
        // On the wire, events can be enabled only in burst mode (SPEC-151 6.10.1).
        int control = request.Byte(1);
        if (control > (Publication.Wire | Publication.Air)
            || ((control & Publication.Wire) != 0 && (Device.Port == null || publisher.Wired == null)))
        {
            return HartCode.InvalidSelection;
        }

        _settings[ControlAt] = (byte)control;
        response.Byte(control);
        int demand = Demand, code = delayed.Obtain(Bandwidth, demand, request);
        bool slowed = Periods.ToTicks(RetryPeriod) > Bytes.ReadInt32(_settings, RetryAt);
        return code != HartCode.Success ? code
            : demand == 0 || Bandwidth.Covers(demand) ? (slowed ? Adjusted : HartCode.Success)
            : !Device.Joined ? RateUncertain
            : Bandwidth.Granted == 0 ? CommandCode.NoBandwidth : Adjusted;
    }

    // With only the number of the specification this reads, and that is also how the event is published.
    private int Acknowledge(CommandReader request, ByteWriter response)
    {
        int length = EventQueue.HeaderLength + _settings[LengthAt];
        if (request.Length > 1 && request.Length <= length)
        {
            return HartCode.TooFewDataBytes;
        }

        if (_queue.IsEmpty)
        {
            EventQueue.WriteState(response, _acknowledgedAt, Device.Status, Device.Master);
            response.Length -= Additional - _settings[LengthAt];
            return HartCode.Success;
        }

        response.Copy(_queue.Oldest, 0, length);
        if (request.Length > 1 && Fields.Same(request.Buffer, request.Offset + 1, _queue.Oldest, 0, length))
        {
            _queue.RemoveOldest();
            _acknowledgedAt = DeviceClock.TimeOfDay(Device.Clock.Now);
            _publication.Due = 0;
            _sendAt = _queue.IsEmpty ? Device.Now + Duration(LongestAt) : 0;
            if (_queue.IsEmpty)
            {
                Device.Status.Set(StatusIndex.EventOverflow, false);
            }
        }

        return _queue.IsEmpty ? HartCode.Success : NotAllCleared;
    }
}
