using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Management;

/// <summary>The commands that devices send to the manager (SPEC-155 Annex A, "network manager as slave").</summary>
internal sealed class DeviceRequests(Scheduler clock, WakeQueue wakeQueue, Loads loads, HandheldSessions handhelds)
    : CommandDispatcher(Table)
{
    private const ushort Device = (ushort)Origin.Peer;

    public const int Denied = 65;

    private const long LongestTrimmedPeriod = 3600 * Time.Second;

    // Command, who may send it, least request length, longest response, effects.
    public static readonly CommandTable Table = new(
    [
        CommandNumber.RequestActiveAdvertising, Device, 4, 9, 0,
        CommandNumber.RequestTimetable, Device, 9, 10, 0,
        CommandNumber.DeleteTimetable, Device, 2, 3, 0,
        CommandNumber.RequestSession, Device, 2, 22, 0,
    ]);

    private DeviceRecord? _sender;

    /// <summary>
    /// Decides which devices may ask for a session with another. By default none may (SPEC-085 9.1.3.1).
    /// </summary>
    public Func<DeviceRecord, bool> IsHandheld { get; set; } = _ => false;

    private DeviceRecord Sender => _sender ?? throw new InvalidOperationException("No request is being handled.");

    public void Execute(DeviceRecord sender, byte[] requests, int offset, int count, ByteWriter response)
    {
        _sender = sender;
        Execute(Origin.Peer, requests, offset, count, response, Tpdu.HeaderLength + Batch.RequestRoom);
    }

    /// <summary>Has a device advertise fast for a time in HART's format, where all ones is for ever.</summary>
    public void Advertise(DeviceRecord device, long shedTime)
    {
        device.FastAdvertisingUntil = shedTime == uint.MaxValue ? Time.Never : clock.Now + Time.FromHart(shedTime);
        wakeQueue.Wake(device);
    }

    protected override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        CommandNumber.RequestActiveAdvertising => AdvertiseAround(request, response),
        CommandNumber.RequestTimetable => GrantTimetable(request, response),
        CommandNumber.DeleteTimetable => DeleteTimetable(request, response),
        _ => IsHandheld(Sender) ? handhelds.Grant(Sender, request.UInt16(0), response) : HartCode.AccessRestricted,
    };

    private int AdvertiseAround(CommandReader request, ByteWriter response)
    {
        long shedTime = request.Integer(0, 4);
        List<DeviceRecord> neighbors = [.. Sender.Paths.Select(path => path.Other(Sender))
            .Where(neighbor => neighbor.IsMember).Take(byte.MaxValue)];
        neighbors.Append(Sender).ToList().ForEach(device => Advertise(device, shedTime));
        long period = shedTime == 0 ? SettingsWriter.UsualAdvertising : SettingsWriter.FastAdvertising;
        response.Integer(shedTime, 4).Integer(Time.ToHart(period * Time.Millisecond), 4).Byte(neighbors.Count);
        return HartCode.Success;
    }

    private int GrantTimetable(CommandReader request, ByteWriter response)
    {
        var asked = Grant.Read(request);
        int code = asked.Check(knownPeer: asked.Peer is Nickname.Gateway or Nickname.Manager);
        if (code != HartCode.Success)
        {
            return code;
        }

        double held = Sender.Timetables.GetValueOrDefault(asked.Id)?.PacketsPerSecond ?? 0;
        double slowdown = asked.PacketsPerSecond / (held + Math.Max(0, Loads.Available(Sender)));
        _ = slowdown > 1 ? Sender.Shortfalls.Add(asked.Id) : Sender.Shortfalls.Remove(asked.Id);
        if (slowdown > 1 && asked.Period * slowdown > LongestTrimmedPeriod)
        {
            return Denied;
        }

        Grant grant = slowdown <= 1
            ? asked
            : asked with { Period = (long)Math.Ceiling(asked.Period * slowdown / Time.Slot) * Time.Slot };
        Sender.Timetables[grant.Id] = grant;
        loads.AddLoad(Sender, grant.PacketsPerSecond - held);
        grant.Emit(response);
        return slowdown <= 1 ? HartCode.Success
            : slowdown <= 1.25 ? HartCode.SetToNearestValue
            : Timetable.MuchLessThanAsked;
    }

    private int DeleteTimetable(CommandReader request, ByteWriter response)
    {
        const int LastReason = 2;
        if (request.Byte(0) >= Timetable.FirstManagerId || request.Byte(1) > LastReason)
        {
            return request.Byte(1) > LastReason ? WirelessCode.InvalidReason : WirelessCode.NotOwner;
        }

        Sender.Shortfalls.Remove(request.Byte(0));
        if (!Sender.Timetables.Remove(request.Byte(0), out Grant? grant))
        {
            return WirelessCode.NotFound;
        }

        loads.AddLoad(Sender, -grant.PacketsPerSecond);
        response.Byte(grant.Id).Byte(request.Byte(1))
            .Byte(Math.Max(0, Timetables.Capacity - 1 - Sender.Timetables.Count));
        return HartCode.Success;
    }
}
