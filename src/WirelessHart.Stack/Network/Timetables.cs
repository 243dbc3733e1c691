using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.Network;

/// <summary>The timetables, and the asking for them with commands 799 and 801, one at a time.</summary>
internal sealed class Timetables
{
    public const int Capacity = 16;

    /// <summary>The longest period that HART's time format holds.</summary>
    public const long LongestPeriod = 0xFFFFFFFF * Time.Millisecond / Time.HartTicksPerMillisecond;

    /// <summary>The data of command 799.</summary>
    public const int RequestLength = 9;

    /// <summary>Its warning that the period granted is far longer than the one asked for.</summary>
    public const int MuchLessThanAsked = 14;

    private const long AskAgainAfter = 10 * Time.Second;

    public readonly Timetable[] Entries = new Timetable[Capacity];

    public int Count;

    private readonly WirelessNode _node;
    private Timetable? _asked;
    private long _askedPeriod;
    private bool _hasGatewayRoute;

    public Timetables(WirelessNode node)
    {
        _node = node;
        for (int index = 0; index < Capacity; index++)
        {
            Entries[index] = new Timetable();
        }
    }

    public Timetable? Find(int id)
    {
        for (int index = 0; index < Count; index++)
        {
            if (Entries[index].Id == id)
            {
                return Entries[index];
            }
        }

        return null;
    }

    /// <summary>Returns null if the id is new and there is no room.</summary>
    public Timetable? FindOrAdd(int id)
    {
        Timetable? timetable = Find(id);
        if (timetable == null && Count < Capacity)
        {
            timetable = Entries[Count++];
            timetable.Reset(id);
        }

        return timetable;
    }

    /// <summary>
    /// The timetable that carries the responses to a peer (SPEC-085 Table 18), if the manager has written one.
    /// </summary>
    public Timetable? ForResponsesTo(int peer)
    {
        for (int index = 0; index < Count; index++)
        {
            if (Entries[index] is { Domain: ApplicationDomain.Maintenance, Period: > 0 } each && each.Peer == peer)
            {
                return each;
            }
        }

        return null;
    }

    public bool IsBeingAskedFor(Timetable timetable) => timetable == _asked;

    /// <summary>Asks for bandwidth as soon as the node is operational. Returns false if the table is full.</summary>
    public bool Request(int id, ServiceDirections directions, ApplicationDomain domain, int peer, long period)
    {
        Timetable? timetable = FindOrAdd(id);
        if (timetable == null)
        {
            return false;
        }

        timetable.Directions = directions;
        timetable.Domain = domain;
        timetable.Peer = peer;
        Want(timetable, Time.Earlier(period, LongestPeriod));
        return true;
    }

    /// <summary>Gives bandwidth back.</summary>
    public void Release(Timetable timetable)
    {
        if (timetable.Period == 0 && timetable != _asked)
        {
            Delete(timetable, HartCode.Success);
        }
        else
        {
            Want(timetable, 0);
        }
    }

    /// <summary>Takes a timetable out of the table, and tells the application.</summary>
    public void Delete(Timetable timetable, int code)
    {
        Remove(timetable);
        timetable.Period = 0;
        timetable.IsPending = false;
        _node.Listener.OnTimetable(ServiceEvent.Deleted, timetable, code);
    }

    /// <summary>Sends a payload on a granted timetable's route, within its quota.</summary>
    public SendResult Send(Timetable timetable, int transport, int urgency, byte[] payload, int offset, int count)
    {
        if (_node.Membership.IsLeaving || !timetable.HasQuota(_node.Now))
        {
            return _node.Membership.IsLeaving ? SendResult.NoRoom : SendResult.OverQuota;
        }

        // Older readings go first.
        if (_node.Held.Entries.Length > 0)
        {
            _node.Held.Release();
        }

        SendResult result = _node.Transport.Send(
            timetable.Peer, transport, _node.Routes.Find(timetable.RouteId), Timetable.PriorityOf(timetable.Domain),
            urgency, payload, offset, count);
        if (result == SendResult.NoRoom && timetable.Domain == ApplicationDomain.Publish
            && _node.Held.Add(timetable, transport, urgency, payload, offset, count))
        {
            result = SendResult.Queued;
        }

        if (result == SendResult.Queued)
        {
            timetable.Charge(_node.Now);
        }

        return result;
    }

    /// <summary>What the application wants will be asked for again in the next network.</summary>
    public void OnNetworkLost()
    {
        _asked = null;
        for (int index = Count - 1; index >= 0; index--)
        {
            Timetable timetable = Entries[index];
            timetable.Period = 0;
            if (timetable.Wanted == 0)
            {
                Remove(timetable);
            }
            else
            {
                Want(timetable, timetable.Wanted);
            }
        }
    }

    /// <summary>The session in which a request was open has been deleted, so it is to be made again.</summary>
    public void OnRequestLost()
    {
        if (_asked != null)
        {
            _asked.AskAt = _node.WakeAt(_node.Now + AskAgainAfter);
            _asked = null;
        }
    }

    public void RunTimers()
    {
        bool mayAsk = _node.State == MoteState.Operational && !_node.Membership.IsLeaving;
        bool hadRoute = _hasGatewayRoute;
        _hasGatewayRoute = _node.Routes.To(Protocol.Air.Nickname.Gateway) != null;
        for (int index = 0; index < Count && _hasGatewayRoute && !hadRoute; index++)
        {
            // The manager had no route to plan for what was asked before, so that is asked for again.
            if (Entries[index].Wanted != 0)
            {
                Want(Entries[index], Entries[index].Wanted);
            }
        }

        for (int index = 0; index < Count && _asked == null && mayAsk; index++)
        {
            if (_node.IsDue(Entries[index].AskAt))
            {
                Ask(Entries[index]);
            }
        }
    }

    /// <summary>Takes the manager's response. Returns false if the request was not made here.</summary>
    public bool OnResponse(CommandReader response)
    {
        Timetable? timetable = _asked;
        if (timetable == null)
        {
            return false;
        }

        _asked = null;
        int number = _askedPeriod != 0 ? CommandNumber.RequestTimetable : CommandNumber.DeleteTimetable;
        int code = response.Length > 0 && response.Number == number ? response.Byte(0) : HartCode.TooFewDataBytes;
        if (code is >= HartCode.Busy and <= HartCode.DelayedResponseConflict)
        {
            timetable.AskAt = _node.Now + AskAgainAfter;
            _node.Listener.OnTimetable(ServiceEvent.Delayed, timetable, code);
        }
        else if (_askedPeriod != 0)
        {
            Settle(timetable, code, response);
        }
        else if (timetable.Wanted == 0)
        {
            Delete(timetable, code);
        }
        else
        {
            timetable.Period = 0;
        }

        return true;
    }

    private void Want(Timetable timetable, long period)
    {
        timetable.Wanted = period;
        timetable.IsPending = true;
        timetable.AskAt = _node.WakeAt(_node.Now);
    }

    private void Ask(Timetable timetable)
    {
        // Common Table 49 gives reason 0 for "the peer asked".
        TransportLayer transport = _node.Transport;
        ByteWriter request = timetable.Wanted == 0
            ? transport.BeginRequest(CommandNumber.DeleteTimetable, 2).Byte(timetable.Id).Byte(0)
            : timetable.Emit(transport.BeginRequest(CommandNumber.RequestTimetable, RequestLength), timetable.Wanted);
        if (transport.AskManager(request))
        {
            _asked = timetable;
            _askedPeriod = timetable.Wanted;
            timetable.AskAt = Time.Never;
        }
        else
        {
            timetable.AskAt = _node.WakeAt(_node.Now + Time.Second);
        }
    }

    private void Settle(Timetable timetable, int code, CommandReader response)
    {
        bool granted = HartCode.IsSuccessOrWarning(code) && response.Length > RequestLength + 1
            && response.Integer(6, 4) > 0;
        if (granted)
        {
            timetable.Grant(Time.FromHart(response.Integer(6, 4)));
            timetable.RouteId = response.Byte(10);
        }

        // The application may have changed its mind meanwhile.
        timetable.IsPending = timetable.AskAt != Time.Never;
        if (!timetable.IsPending && granted && timetable.Period > _askedPeriod)
        {
            // SPEC-155 7.31: a device that got less than it asked for asks again, once a health report.
            timetable.AskAt = _node.Now + _node.Timers[TimerType.HealthReport];
        }
        else if (!timetable.IsPending && timetable.Period == 0)
        {
            Remove(timetable);
        }

        _node.Listener.OnTimetable(granted ? ServiceEvent.Updated : ServiceEvent.Rejected, timetable, code);
    }

    private void Remove(Timetable timetable)
    {
        int index = 0;
        while (Entries[index] != timetable)
        {
            index++;
        }

        Entries[index] = Entries[--Count];
        Entries[Count] = timetable;
        _asked = _asked == timetable ? null : _asked;
    }
}
