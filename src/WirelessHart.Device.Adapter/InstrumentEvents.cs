using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// The event specifications that are mapped to instruments (SPEC-151 6.10): commands 115-119 for them. The adapter
/// reads each instrument's status, latches its changes, and publishes them until they are acknowledged.
/// </summary>
internal sealed class InstrumentEvents(DeviceCore device, Roster roster, Outbox outbox)
    : MappedMessages(
        device, roster, ((Publisher)device.Publisher).ForEvents,
        new MappedSettings(device.Configuration, Section.MappedEvents, Capacity, Factory()), Capacity, RetryAt)
{
    /// <summary>One for the adapter and one for each instrument.</summary>
    public const int Capacity = 1 + Roster.Capacity;

    private const int NotAllCleared = 8;
    private const long NoTime = 0xFFFFFFFF;
    private const long ScanInterval = 8 * Time.Second;

    // From RetryAt to LengthAt, the settings are the end of command 115's response.
    private const int MostAdditional = 25;
    private const int RetryAt = 1;
    private const int LongestAt = 5;
    private const int DebounceAt = 9;
    private const int MaskAt = 13;
    private const int LengthAt = MaskAt + 1 + MostAdditional;

    // A state is the change counter, the device status and the bytes of command 48, as command 119 has them.
    private const int StatusAt = 2;
    private const int StateLength = StatusAt + 1 + MostAdditional;

    // A latched event is its kinds (Common Table 36), and then the data of command 119: number, time and state.
    private const int StateAt = 6;
    private const int EventLength = StateAt + StateLength;
    private const int MostForOne = 3;
    private const int QueueDepth = Capacity - 1 + MostForOne;

    private readonly byte[] _accepted = new byte[Capacity * StateLength];
    private readonly long[] _differsSince = new long[Capacity];
    private readonly long[] _sendAt = new long[Capacity];
    private readonly ByteWriter _queue = new(QueueDepth * EventLength);
    private long _nextSendAt;
    private int _asked;

    private int Length => 7 + Settings[LengthAt];

    public override bool HasSoundSettings()
    {
        bool sound = base.HasSoundSettings();
        for (int number = 0; number < Capacity; number++)
        {
            sound &= Settings.Select(number)[LengthAt] <= MostAdditional && Settings.Ticks(DebounceAt) >= 0;
        }

        return sound;
    }

    // Watching starts from a healthy status, so that a fault which is already there is an event too.
    public override void Restart(int number)
    {
        base.Restart(number);
        Array.Clear(_accepted, number * StateLength, StateLength);
        _differsSince[number] = _sendAt[number] = 0;
        for (int at = Oldest(number); at >= 0; at = Oldest(number))
        {
            Remove(at);
        }
    }

    /// <summary>Publishes what is due, and returns the next deadline.</summary>
    public long Poll(long now)
    {
        if (!outbox.IsEmpty || Bandwidth.Granted == 0 || now < _nextSendAt)
        {
            return now < _nextSendAt ? _nextSendAt : Time.Never;
        }

        _nextSendAt = Time.Never;
        for (int number = 0; number < Capacity; number++)
        {
            // Nothing is known of an instrument before its first scan.
            if (_sendAt[number] != 0 && Settings.Select(number)[ControlAt] != 0)
            {
                if (now >= _sendAt[number] && outbox.IsEmpty)
                {
                    Publish(number);
                }

                _nextSendAt = Time.Earlier(_nextSendAt, _sendAt[number]);
            }
        }

        return outbox.IsEmpty ? _nextSendAt : Time.Never;
    }

    public override int Handle(int number, CommandReader request, ByteWriter response)
    {
        Settings.Select(number);
        _nextSendAt = 0;
        return request.Number switch
        {
            115 => Device.ResponseRoom < 6 + LengthAt ? HartCode.PayloadTooLong : ReadSummary(number, response),
            116 => Device.ResponseRoom < 2 + MostAdditional ? HartCode.PayloadTooLong : WriteMask(request, response),
            117 => WriteTiming(number, request, response),
            118 => WriteControl(number, request.Byte(1), request, response),
            _ => Acknowledge(request.Buffer, request.Offset, request.Length, response, Device.ResponseRoom),
        };
    }

    /// <summary>Command 119, which with only the number of the specification reads.</summary>
    public int Acknowledge(byte[] request, int offset, int count, ByteWriter response, int room)
    {
        int number = request[offset], at = Oldest(number);
        Settings.Select(number);
        if (room <= Length || (count > 1 && count <= Length))
        {
            return room <= Length ? HartCode.PayloadTooLong : HartCode.TooFewDataBytes;
        }

        if (at < 0)
        {
            return response.Byte(number).Integer(NoTime, 4).Show(_accepted, number * StateLength, Length - 4);
        }

        response.Copy(_queue.Buffer, at + 1, 1 + Length);
        if (count > 1 && Fields.Same(request, offset, _queue.Buffer, at + 1, 1 + Length))
        {
            Remove(at);
            SendIn(number, Oldest(number) < 0 ? Duration(LongestAt) : 0);
        }

        return Oldest(number) < 0 ? HartCode.Success : NotAllCleared;
    }

    public override void Ask(LoopMaster master)
    {
        long debounce = Periods.ToMicroseconds(Settings.Select(_asked = Next).Ticks(DebounceAt));

        // At least twice in a de-bounce interval (SPEC-151 7.85), as far as a shared loop allows.
        long interval = debounce == 0 || debounce > 2 * ScanInterval ? ScanInterval : debounce / 2;
        AskAt[_asked] = Device.Now + (interval > Time.Second ? interval : Time.Second);
        DueAt = AskAt[Next];
        master.Begin(Settings.Address, 48, Roster.Preambles(Roster.Find(Settings.Address)));
    }

    // An instrument that lacks command 48 still gives its device status.
    public override void OnDone(WiredFrameReader? response)
    {
        int number = _asked, code = response == null ? HartCode.Busy : response.Frame[response.DataAt];
        if (!(HartCode.IsSuccessOrWarning(code) || code == HartCode.NotImplemented) || !IsRunning(number)
            || Settings.Address != response!.Address)
        {
            return;
        }

        byte[] state = new ByteWriter(StateLength).UInt16(Roster.ChangeCounter(Roster.Find(response.Address)))
            .Copy(response.Frame, response.DataAt + 1, (int)Time.Earlier(response.Count - 1, 1 + MostAdditional))
            .Buffer;
        if (_sendAt[number] == 0)
        {
            Array.Copy(state, 0, _accepted, number * StateLength, StatusAt);
            _accepted[(number * StateLength) + StatusAt] = (byte)(state[StatusAt] & DeviceStatus.ConfigurationChanged);
            SendIn(number, Duration(LongestAt));
        }

        int kinds = Changes(number, state);
        _differsSince[number] = kinds == 0 ? 0 : _differsSince[number] == 0 ? Device.Now : _differsSince[number];
        if (kinds == 0 || (Device.Now - _differsSince[number] >= Duration(DebounceAt) && Latch(number, kinds, state)))
        {
            Array.Copy(state, 0, _accepted, number * StateLength, StateLength);
            _differsSince[number] = 0;
        }
    }

    private static byte[] Factory()
    {
        byte[] settings = new ByteWriter(LengthAt + 1).Byte(0).Int32(16 * Periods.Second).Int32(Periods.Longest)
            .Int32(0).Byte(0xFF & ~(DeviceStatus.ColdStart | DeviceStatus.MoreStatus)).Buffer;
        settings[MaskAt + 7] = 0xFF;
        settings[LengthAt] = MostAdditional;
        return settings;
    }

    private long Duration(int field) => Periods.ToMicroseconds(Settings.Ticks(field));

    // A change of configuration is an event whatever the mask (SPEC-151 7.83). HART 5 shows it only in the flag.
    private int Changes(int number, byte[] state)
    {
        int at = number * StateLength;
        bool flagged = (state[StatusAt] & ~_accepted[at + StatusAt] & DeviceStatus.ConfigurationChanged) != 0;
        int kinds = flagged || !Fields.Same(state, 0, _accepted, at, StatusAt) ? 0x1 : 0;
        for (int index = StatusAt; index < StateLength; index++)
        {
            int differs = (state[index] ^ _accepted[at + index]) & Settings[MaskAt + index - StatusAt];
            kinds |= index > StatusAt ? (differs != 0 ? 0x4 : 0)
                : (differs & ~DeviceStatus.ConfigurationChanged) != 0 ? 0x2 : 0;
        }

        return kinds;
    }

    // A change that finds no room is latched at a later scan, if it lasts.
    private bool Latch(int number, int kinds, byte[] state)
    {
        int pending = 0;
        for (int at = 0; at < _queue.Length; at += EventLength)
        {
            pending += _queue.Buffer[at + 1] == number ? 1 : 0;
        }

        if (pending == MostForOne || _queue.Room == 0)
        {
            Device.Status.Set(StatusIndex.EventOverflow, true);
            return false;
        }

        long time = Device.Clock.Now - (Device.Now - _differsSince[number]);
        _queue.Byte(kinds).Byte(number).Integer(DeviceClock.TimeOfDay(time < 0 ? 0 : time), 4).Copy(state);
        SendIn(number, pending == 0 ? 0 : _sendAt[number] - Device.Now);
        return true;
    }

    private void SendIn(int number, long wait)
    {
        _sendAt[number] = Device.Now + wait;
        _nextSendAt = 0;
        Device.Stirred = true;
    }

    private void Publish(int number)
    {
        int place = Roster.Find(Settings.Address);
        bool pending = Oldest(number) >= 0;
        long wait = Duration(pending ? RetryAt : LongestAt), granted = Bandwidth.Granted * Time.Millisecond;
        _sendAt[number] = Device.Now + (wait > granted ? wait : granted);
        if (pending || place != Roster.None)
        {
            ByteWriter packet = outbox.Begin(ApplicationDomain.Event, Settings.Address, CommandNumber.AcknowledgeEvent)
                .Byte(pending ? NotAllCleared : HartCode.Success).Byte(place == Roster.None ? 0 : Roster.Status(place));
            Acknowledge([(byte)number], 0, 1, packet, Outbox.MostData);
        }
    }

    private int Oldest(int number)
    {
        int at = 0;
        while (at < _queue.Length && _queue.Buffer[at + 1] != number)
        {
            at += EventLength;
        }

        return at < _queue.Length ? at : -1;
    }

    private void Remove(int at)
    {
        _queue.Length -= EventLength;
        Array.Copy(_queue.Buffer, at + EventLength, _queue.Buffer, at, _queue.Length - at);
        if (_queue.Length == 0)
        {
            Device.Status.Set(StatusIndex.EventOverflow, false);
        }
    }

    private int ReadSummary(int number, ByteWriter response)
    {
        int oldest = Oldest(number), kinds = 0;
        for (int at = 0; at < _queue.Length; at += EventLength)
        {
            kinds |= _queue.Buffer[at + 1] == number ? _queue.Buffer[at] : 0;
        }

        return response.Byte(number).Byte(Capacity).Byte((kinds << 4) | Settings[ControlAt])
            .Integer(oldest < 0 ? NoTime : Bytes.Read(_queue.Buffer, oldest + 2, 4), 4)
            .Show(Settings.Buffer, Settings.At + RetryAt, LengthAt - RetryAt);
    }

    // The bytes that the master leaves out raise no events, and are left out of command 119.
    private int WriteMask(CommandReader request, ByteWriter response)
    {
        Settings[LengthAt] = (byte)Time.Earlier(request.Length - 2, MostAdditional);
        Array.Clear(Settings.Buffer, Settings.At + MaskAt, 1 + MostAdditional);
        return request.Keep(response, 1, Settings.Buffer, Settings.At + MaskAt, 1 + Settings[LengthAt]);
    }

    private int WriteTiming(int number, CommandReader request, ByteWriter response)
    {
        long asked = request.Integer(9, 4), debounce = Time.Earlier(asked, Periods.Longest);
        Bytes.Write(Settings.Buffer, Settings.At + DebounceAt, 4, debounce);
        int code = WritePeriods(number, request, response);
        response.Integer(debounce, 4);
        Settings.Select(number);
        long wait = Duration(Oldest(number) < 0 ? LongestAt : RetryAt);
        _sendAt[number] = Time.Earlier(_sendAt[number], Device.Now + wait);
        return code == HartCode.Success && debounce != asked ? Adjusted : code;
    }
}
