using WirelessHart.Device.Core;
using WirelessHart.Mote;
using WirelessHart.Mote.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Device;

/// <summary>
/// Couples an instrument to a node on the same processor. A timetable's id is its application domain.
/// </summary>
internal sealed class NodeAdapter : INetworkPort, INodeListener
{
    // Long enough for a technician to see the failure in command 769.
    private const long WaitAfterFailure = 60 * Time.Second;
    private const int Urgency = (int)SendPriority.Medium;

    public readonly MoteCore Core;
    public readonly WirelessNode Node;

    private readonly FieldDevice _device;
    private readonly ByteWriter _value = new(3);
    private long _joinAt = Time.Never;
    private bool _resetsOnLeaving;

    public NodeAdapter(MotePorts ports, FieldDevice device, int networkId)
    {
        _device = device;
        Core = new MoteCore(ports.ForNode(), ports.Board, this);
        Node = Core.Node;
        Preset(Setting.NetworkId, _value.Clear().UInt16(networkId));

        // With no processor to give the order, joining at the start is the factory setting.
        Preset(Setting.AutoJoin, _value.Clear().Byte(1));
    }

    // The node, for a call that the instrument makes.
    private WirelessNode AtPresent
    {
        get
        {
            Node.Now = _device.Now;
            return Node;
        }
    }

    public long Poll(long now)
    {
        if (Core.StartedAt == Time.Never)
        {
            Core.Start(now);
        }

        if (now >= _joinAt)
        {
            _joinAt = Time.Never;
            bool wanted = Node.Membership.IsForced || Node.Settings.Byte(Setting.AutoJoin) != 0;
            if (wanted && AtPresent.State.Current == MoteState.Disconnected)
            {
                Node.Membership.StartJoining();
            }
        }

        long deadline = Core.Poll(now);
        if (_resetsOnLeaving && !Node.State.IsJoined)
        {
            Core.Reset();
            return Core.Poll(now);
        }

        if (_device.Joined != (Node.State.Current == MoteState.Operational))
        {
            OnEvents(MoteEvents.None);
        }

        return Time.Earlier(deadline, _joinAt);
    }

    public void OnEvents(MoteEvents events)
    {
        if ((events & (MoteEvents.Disconnected | MoteEvents.JoinFailed)) != 0)
        {
            _joinAt = Node.Now + ((events & MoteEvents.JoinFailed) != 0 ? WaitAfterFailure : Time.Second);
        }

        // Once told to join now, it does so after a power cut too.
        if (Node.Membership.IsForced && Node.Settings.Byte(Setting.AutoJoin) == 0)
        {
            Node.Store.Keep(Setting.AutoJoin, [1], 0);
        }

        // The instrument will ask the next network for what it wants then.
        if (_device.Joined && Node.State.Current != MoteState.Operational)
        {
            RequestBandwidth(ApplicationDomain.Publish, 0);
            RequestBandwidth(ApplicationDomain.Event, 0);
        }

        _device.Liaison.OnEvents(events, Node.State.Current == MoteState.Operational);
    }

    public void OnData(int source, int transport, byte[] buffer, int offset, int count) =>
        _device.Responder.OnPacket(source, transport, buffer, offset, count, Node.Timetables.Room(source) - 1);

    public void OnTimetable(ServiceEvent change, Timetable timetable, int code)
    {
        if (timetable.Id <= (int)ApplicationDomain.BlockTransfer && !timetable.IsPending)
        {
            _device.Publisher.OnBandwidth((ApplicationDomain)timetable.Id, (int)(timetable.Period / Time.Millisecond));
        }
    }

    public void OnSuspended(long duration) => OnEvents(MoteEvents.None);

    public void OnAdvertisement(int networkId, int source, int rsl, Advertisement advertisement)
    {
        // An instrument never listens without joining.
    }

    public bool Publish(ApplicationDomain domain, ByteWriter payload) =>
        AtPresent.Timetables.Find((int)domain) is { Period: > 0 } timetable
        && Node.TimetableSender.Send(timetable, Tpdu.Response, Urgency, payload.Buffer, 0, payload.Length)
            == SendResult.Queued;

    public void Reply(int peer, int transport, ByteWriter payload)
    {
        SendResult result = AtPresent.Responder.Reply(peer, transport, payload.Buffer, 0, payload.Length);
        if (result is SendResult.NoRoom or SendResult.OverQuota)
        {
            _device.Responder.OnRefused();
        }
    }

    public void RequestBandwidth(ApplicationDomain domain, int period)
    {
        Timetables timetables = AtPresent.Timetables;
        if (period == 0)
        {
            if (timetables.Find((int)domain) is { } timetable)
            {
                Node.TimetableRequests.Release(timetable);
            }
        }
        else if (!Node.TimetableRequests.Request(
            (int)domain, _device.Publisher.For(domain)!.Directions, domain, Nickname.Gateway,
            period * Time.Millisecond))
        {
            _device.Publisher.OnRequestRefused(domain);
        }
    }

    public bool Forward(byte[] request, int offset, int count)
    {
        ByteWriter response = AtPresent.Scratch.Clear();
        Node.Commands.ExecuteFromPort(request, offset, count, response, Tpdu.MaxLength);
        _device.Liaison.OnForwarded(response.Buffer, 0, response.Length);
        return true;
    }

    public void SetIdentity(byte[] identity) => AtPresent.Store.Apply(Setting.DeviceInfo, identity, 0);

    public void SetStatus(int status, int extendedStatus) =>
        Apply(Setting.DeviceStatus, _value.Clear().Byte(status).Byte(extendedStatus));

    public void SetBatteryLife(int days) => Apply(Setting.BatteryLife, _value.Clear().UInt16(days).Byte(0));

    public void SetAccess(bool writeProtected, int lockCode, int lockingMaster)
    {
        Apply(Setting.WriteProtect, _value.Clear().Byte(writeProtected ? 1 : 0));
        Apply(Setting.Lock, _value.Clear().Byte(lockCode).UInt16(lockingMaster));
    }

    public void ReadTime()
    {
        byte[] epoch = Node.Clock.Epoch;
        if (Node.Clock.HasEpoch && DeviceClock.IsDate(epoch, 0))
        {
            long sinceEpoch = _device.Now - Node.Clock.StartOf(0);
            _device.Clock.Follow(DeviceClock.Read(epoch, 0) + sinceEpoch - DeviceClock.UnixEpoch);
        }
    }

    // A member of a network first sends what it holds, the response to command 42 among it, and tells its neighbours.
    public void Reset()
    {
        _resetsOnLeaving = Node.State.IsJoined;
        if (_resetsOnLeaving)
        {
            AtPresent.Departure.Start();
        }
        else
        {
            Core.Reset();
        }
    }

    private void Preset(Setting setting, ByteWriter value)
    {
        if (!Node.Settings.IsWritten(setting))
        {
            Node.Settings.Write(setting, value.Buffer, 0);
        }
    }

    private void Apply(Setting setting, ByteWriter value) => AtPresent.Store.Apply(setting, value.Buffer, 0);
}
