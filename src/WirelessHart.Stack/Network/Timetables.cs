using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.Network;

/// <summary>The timetables, and the asking for them with commands 799 and 801, one at a time.</summary>
internal sealed class Timetables
{
    public const int Capacity = 16;

    /// <summary>The longest period that HART's time format holds.</summary>
    public const long LongestPeriod = 0xFFFFFFFF * Time.Millisecond / Time.HartTicksPerMillisecond;

    private const int RequestLength = 9;
    private const int MuchLessThanAsked = 14;
    private const long AskAgainAfter = 10 * Time.Second;

    public readonly Timetable[] Entries = new Timetable[Capacity];

    public int Count;

    private readonly WirelessNode _node;
    private readonly ByteWriter _request = new(TransportLayer.StatusLength + CommandReader.HeaderLength + RequestLength);
    private Timetable? _asked;
    private long _askedPeriod;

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
        if (!timetable.HasQuota(_node.Now))
        {
            return SendResult.OverQuota;
        }

        SendResult result = _node.Transport.Send(
            timetable.Peer, transport, _node.Routes.Find(timetable.RouteId), Timetable.PriorityOf(timetable.Domain), urgency, payload, offset, count);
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

    public void RunTimers()
    {
        for (int index = 0; index < Count && _asked == null && _node.State == MoteState.Operational; index++)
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
        int code = response.Length > 0 ? response.Byte(0) : HartCode.TooFewDataBytes;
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
        _node.Transport.WriteStatus(_request.Clear());
        if (timetable.Wanted == 0)
        {
            // Common Table 49: the peer asked.
            _request.UInt16(CommandNumber.DeleteTimetable).Byte(2).Byte(timetable.Id).Byte(0);
        }
        else
        {
            timetable.Emit(_request.UInt16(CommandNumber.RequestTimetable).Byte(RequestLength), timetable.Wanted);
        }

        if (_node.Transport.Send(Nickname.Manager, Tpdu.Acknowledged, null, Priority.Command, 0, _request.Buffer, 0, _request.Length)
            == SendResult.Queued)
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
        bool granted = HartCode.IsSuccessOrWarning(code) && response.Length > RequestLength + 1 && response.Integer(6, 4) > 0;
        if (granted)
        {
            timetable.Period = Time.FromHart(response.Integer(6, 4));
            timetable.RouteId = response.Byte(10);
        }

        // The application may have changed its mind meanwhile.
        timetable.IsPending = timetable.AskAt != Time.Never;
        if (!timetable.IsPending && granted && code == MuchLessThanAsked)
        {
            // SPEC-155 7.31: keep asking, once a health report.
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
