using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// What the instruments' burst messages and their events have in common: each is mapped to an instrument, has a
/// control code and a period, asks that instrument now and then, and shares a timetable with the adapter's own.
/// </summary>
internal abstract class MappedMessages(
    DeviceCore device, Roster roster, Bandwidth bandwidth, MappedSettings settings, int count, int periodAt)
    : LoopClient
{
    protected const int ControlAt = 0;

    /// <summary>The warning that a period was adjusted, or the bandwidth falls short of it.</summary>
    protected const int Adjusted = 8;

    public readonly MappedSettings Settings = settings;

    protected readonly DeviceCore Device = device;
    protected readonly Roster Roster = roster;
    protected readonly Bandwidth Bandwidth = bandwidth;

    /// <summary>When each is next to ask its instrument; never while it is off, or that is away.</summary>
    protected readonly long[] AskAt = new long[count];

    // The milliseconds between the packets of the adapter's own messages, or 0.
    private int _ownDemand;

    public int Count => AskAt.Length;

    /// <summary>The message whose time to ask comes first.</summary>
    protected int Next
    {
        get
        {
            int next = 0;
            for (int number = 1; number < AskAt.Length; number++)
            {
                next = AskAt[number] < AskAt[next] ? number : next;
            }

            return next;
        }
    }

    public virtual bool HasSoundSettings()
    {
        bool sound = true;
        for (int number = 0; number < Count; number++)
        {
            sound &= Settings.Select(number).Ticks(periodAt) >= Periods.Shortest
                && Settings.Ticks(periodAt + 4) >= Periods.Shortest;
        }

        return sound;
    }

    /// <summary>Follows the list, or the settings. Applying those leaves only the own demand as wanted.</summary>
    public void Review(bool configured)
    {
        _ownDemand = configured ? Bandwidth.Wanted : _ownDemand;
        Bandwidth.Wanted = Demand();
        for (int number = 0; number < Count; number++)
        {
            AskAt[number] = !IsRunning(number) ? Time.Never : AskAt[number] == Time.Never ? 0 : AskAt[number];
        }

        DueAt = AskAt[Next];
    }

    /// <summary>Forgets what a message last sent, so that it is sent again as soon as it can be.</summary>
    public virtual void Restart(int number) => AskAt[number] = Time.Never;

    /// <summary>Carries out a command for the message, which is mapped to an instrument or to nothing.</summary>
    public abstract int Handle(int number, CommandReader request, ByteWriter response);

    protected bool IsRunning(int number) =>
        Settings.Select(number)[ControlAt] != 0 && Roster.Find(Settings.Address) != Roster.None;

    /// <summary>Commands 109 and 118. On the wire an instrument bursts for itself.</summary>
    protected int WriteControl(int number, int control, CommandReader request, ByteWriter response)
    {
        if (control is not (0 or Publication.Air) || (control != 0 && Settings.Address == MappedSettings.Adapter))
        {
            return HartCode.InvalidSelection;
        }

        Settings[ControlAt] = (byte)control;
        request.Echo(response, 2);
        int code = Obtain(number, request);
        bool lacks = code == HartCode.Success && IsRunning(number) && Device.Joined && !Bandwidth.Covers(Demand());
        return !lacks ? code : Bandwidth.Granted == 0 ? CommandCode.NoBandwidth : Adjusted;
    }

    /// <summary>The two periods of commands 103 and 117. FSK allows none below 0.5 s (SPEC-151 Table 2).</summary>
    protected int WritePeriods(int number, CommandReader request, ByteWriter response)
    {
        byte[] asked = Bytes.Slice(request.Buffer, request.Offset + 1, 8);
        bool tooFast = Bytes.Read(asked, 0, 4) < Periods.Second / 2;
        if (tooFast)
        {
            Bytes.WriteInt32(asked, 0, Periods.Second / 2);
        }

        bool exact = Periods.StorePair(asked, 0, Settings.Buffer, Settings.At + periodAt) && !tooFast;
        long target = Settings.Ticks(periodAt), longest = Settings.Ticks(periodAt + 4);
        int code = Obtain(number, request);
        long actual = IsRunning(number) ? Time.Earlier(Bandwidth.Stretch(target, Demand()), int.MaxValue) : target;
        response.Byte(number).Integer(actual, 4).Integer(longest > actual ? longest : actual, 4);
        return code != HartCode.Success || (exact && actual == target) ? code : Adjusted;
    }

    // The response is delayed if the manager must first be asked for more.
    private int Obtain(int number, CommandReader request) => IsRunning(number)
        ? ((DelayedResponses)Device.Delayed).Obtain(Bandwidth, Demand(), request)
        : HartCode.Success;

    // Each message goes in a packet of its own. The sum is of packets in a day, so that it is a whole number.
    private int Demand()
    {
        const long Day = 86_400_000;
        long packets = _ownDemand == 0 ? 0 : Day / _ownDemand, own = packets;
        for (int number = 0; number < Count; number++)
        {
            packets += IsRunning(number) ? Day * Periods.Millisecond / Settings.Ticks(periodAt) : 0;
        }

        return packets == own ? _ownDemand : (int)(Day / packets);
    }
}
