using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// Samples a variable or carries out a command at a time of the real-time clock, once or daily: commands 96-99. Each
/// master gets the sample, with its time stamp, in its next command 9 that has the variable in the first slot. After
/// ten minutes, or the variable's acquisition period if that is longer, it gets the live value instead.
/// </summary>
public sealed class SynchronizedActions : DeviceFeature, ISynchronizedActions
{
    private const int TimeAdjusted = 8;
    private const int BadAction = 9;
    private const int InvalidDate = 10;
    private const int BadCommandData = 10;
    private const int InvalidTime = 11;
    private const int InvalidVariable = 12;
    private const int CommandNotSupported = 13;

    // Common Table 41.
    private const int RunsCommand = 0x01;
    private const int OneShot = 0x10;
    private const int Enabled = 0x80;

    // The settings: what command 97 wrote, who wrote it, and what command 99 wrote.
    private const int ControlAt = 0;
    private const int VariableAt = 1;
    private const int CommandAt = 2;
    private const int DateAt = 4;
    private const int TimeAt = 7;
    private const int MasterAt = 11;
    private const int RequestAt = 12;
    private const int MostData = 32;
    private const int Header = CommandReader.HeaderLength;
    private const int NoCommand = 0xFFFF;

    // Time for a master to fetch a sample across the mesh.
    private const long SampleLifetime = 600 * Time.Second;

    private readonly Entry[] _actions;

    /// <summary>Offers from 1 to 16 actions.</summary>
    public SynchronizedActions(int count) =>
        _actions = count is >= 1 and <= 16
            ? new Entry[count]
            : throw new ArgumentException("There can be 1 to 16 actions.");

    internal override ushort[] Commands =>
    [
        96, 1, 13, Reads,
        97, 12, 12, Configures,
        98, 1, 4 + MostData, Reads,
        99, 4, 4 + MostData, Configures,
    ];

    Sample? ISynchronizedActions.TakeSample(DeviceVariable variable)
    {
        foreach (Entry action in _actions)
        {
            // A sample must not hide that the sensor has failed or been forced since.
            if (action.Variable == variable && (action.Unread & (1 << Device.Master)) != 0
                && Device.Now <= action.ExpiresAt && !variable.IsStale)
            {
                action.Unread &= ~(1 << Device.Master);
                return action;
            }
        }

        return null;
    }

    void ISynchronizedActions.OnClockSet()
    {
        foreach (Entry action in _actions)
        {
            action.After = Device.Clock.Now;
        }
    }

    internal override void Attach()
    {
        Device.Actions = this;
        for (int number = 0; number < _actions.Length; number++)
        {
            byte[] settings = Device.Configuration.Add(Section.Action + number, RequestAt + Header + MostData);
            settings[VariableAt] = VariableCode.None;
            settings[DateAt] = settings[DateAt + 1] = 1;
            Bytes.WriteUInt16(settings, CommandAt, NoCommand);
            Bytes.WriteUInt16(settings, RequestAt, NoCommand);
            _actions[number] = new Entry(settings);
        }
    }

    internal override bool HasSoundSettings()
    {
        bool sound = true;
        foreach (Entry action in _actions)
        {
            byte[] settings = action.Settings;
            sound &= settings[MasterAt] < Masters.Count && settings[RequestAt + 2] <= MostData
                && ((settings[ControlAt] & OneShot) == 0 || DeviceClock.IsDate(settings, DateAt))
                && ((settings[ControlAt] & Enabled) == 0 || !CouldRunForEver(Bytes.ReadUInt16(settings, CommandAt)));
        }

        return sound;
    }

    internal override void Restart()
    {
        foreach (Entry action in _actions)
        {
            action.Unread = 0;
        }
    }

    internal override long Poll(long now)
    {
        long deadline = Time.Never;
        foreach (Entry action in _actions)
        {
            long wait = Device.Clock.IsSet ? Wait(action) : Time.Never;
            if (wait <= 0)
            {
                Run(action);
            }
            else if (wait != Time.Never)
            {
                deadline = Time.Earlier(deadline, now + wait);
            }
        }

        return deadline;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) >= _actions.Length)
        {
            return request.Number == 99 ? BadAction : HartCode.InvalidSelection;
        }

        Entry action = _actions[request.Byte(0)];
        return request.Number switch
        {
            96 => response.Byte(request.Byte(0)).Byte(_actions.Length).Show(action.Settings, ControlAt, MasterAt),
            97 => Configure(action, request, response),
            98 => response.Byte(request.Byte(0))
                .Show(action.Settings, RequestAt, Header + action.Settings[RequestAt + 2]),
            _ => ConfigureCommand(action, request, response),
        };
    }

    private long Wait(Entry action)
    {
        byte[] settings = action.Settings;
        if ((settings[ControlAt] & Enabled) == 0)
        {
            return Time.Never;
        }

        long midnight = action.After - (action.After % DeviceClock.Day);
        long at = midnight + Periods.ToMicroseconds(Bytes.Read(settings, TimeAt, 4));
        at = (settings[ControlAt] & OneShot) != 0 ? DeviceClock.Read(settings, DateAt)
            : at > action.After ? at
            : at + DeviceClock.Day;
        return at > action.After ? at - Device.Clock.Now : Time.Never;
    }

    // The command has the rights of the master that set the action up, and the data of command 99 if those are for it.
    private void Run(Entry action)
    {
        byte[] settings = action.Settings;
        action.After = Device.Clock.Now;
        Device.Stirred = true;
        if ((settings[ControlAt] & OneShot) != 0)
        {
            settings[ControlAt] &= 0xFF & ~Enabled;
            Device.Commit();
        }

        if ((settings[ControlAt] & RunsCommand) != 0)
        {
            var request = new ByteWriter(Header + MostData);
            int length = Fields.Same(settings, CommandAt, settings, RequestAt, 2) ? settings[RequestAt + 2] : 0;
            request.Copy(settings, CommandAt, 2).Byte(length).Copy(settings, RequestAt + Header, length);
            Device.Dispatcher.Run(settings[MasterAt], request.Buffer, 0, request.Length,
                Device.Packet.Clear(), Packets.MostPayload);
        }
        else if (Device.Variables.Find(settings[VariableAt]) is { } variable)
        {
            action.Variable = variable.Acquire(Device.Now);
            action.Value = variable.Reading;
            action.Status = variable.Status;
            action.SampledAt = action.After;
            action.Unread = Masters.All;
            long period = variable.AcquisitionPeriod;
            action.ExpiresAt = Device.Now + (period > SampleLifetime ? period : SampleLifetime);
        }
    }

    // These can set the clock or the actions.
    private static bool CouldRunForEver(int command) => command is 78 or 89 or 97 or 99;

    private bool CanRun(int command) => !CouldRunForEver(command) && Device.Dispatcher.Implements(command);

    private int Configure(Entry action, CommandReader request, ByteWriter response)
    {
        int control = request.Byte(1);
        long time = request.Integer(8, 4);
        bool enabled = (control & Enabled) != 0, runsCommand = (control & RunsCommand) != 0;
        int fault = (control & ~(RunsCommand | OneShot | Enabled)) != 0 ? BadAction
            : (control & OneShot) != 0 && !DeviceClock.IsDate(request.Buffer, request.Offset + 5) ? InvalidDate
            : time >= DeviceClock.TicksPerDay ? InvalidTime
            : enabled && runsCommand && !CanRun(request.UInt16(3)) ? CommandNotSupported
            : enabled && !runsCommand && Device.Variables.Find(request.Byte(2)) == null ? InvalidVariable
            : HartCode.Success;
        if (fault != HartCode.Success)
        {
            return fault;
        }

        // SPEC-151 Table 3 fixes the field that an action does not use. The clock resolves milliseconds.
        byte[] settings = action.Settings;
        Array.Copy(request.Buffer, request.Offset + 1, settings, ControlAt, MasterAt);
        settings[VariableAt] = runsCommand ? (byte)VariableCode.None : settings[VariableAt];
        Bytes.WriteUInt16(settings, CommandAt, runsCommand ? request.UInt16(3) : NoCommand);
        Bytes.Write(settings, TimeAt, 4, time - (time % Periods.Millisecond));
        settings[MasterAt] = (byte)Device.Master;
        action.After = Device.Clock.Now;
        response.Byte(request.Byte(0)).Copy(settings, ControlAt, MasterAt);
        return time % Periods.Millisecond == 0 ? HartCode.Success : TimeAdjusted;
    }

    private int ConfigureCommand(Entry action, CommandReader request, ByteWriter response)
    {
        int command = request.UInt16(1), length = request.Byte(3);
        CommandTable table = Device.Dispatcher.Table;
        return request.Length < 1 + Header + length ? HartCode.TooFewDataBytes
            : !CanRun(command) ? CommandNotSupported
            : length > MostData || length < table.LeastLength(table.Find(command)) ? BadCommandData
            : request.Keep(response, 1, action.Settings, RequestAt, Header + length);
    }

    private sealed class Entry(byte[] settings) : Sample
    {
        public readonly byte[] Settings = settings;

        /// <summary>The time of the clock up to which the action has had its turn.</summary>
        public long After;

        // The variable of the last sample, the set of masters that have not read it, and until when they can.
        public DeviceVariable? Variable;
        public int Unread;
        public long ExpiresAt;
    }
}
