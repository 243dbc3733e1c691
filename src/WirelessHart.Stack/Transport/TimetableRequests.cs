using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>Asks the manager for timetables and gives them back, with commands 799 and 801, one at a time.</summary>
internal sealed class TimetableRequests(
    Scheduler scheduler, NodeState state, Timers timers, RouteTable routes, Timetables timetables, Requester requester,
    ITransportListener listener)
    : TimedPart(scheduler)
{
    private const long AskAgainAfter = 10 * Time.Second;
    private const int MostDoublings = 2;

    private Timetable? _asked;
    private long _askedPeriod;
    private int _delays;
    private bool _hasGatewayRoute;

    public bool IsBeingAskedFor(Timetable timetable) => timetable == _asked;

    /// <summary>Asks for bandwidth as soon as the node is operational. Returns false if the table is full.</summary>
    public bool Request(int id, ServiceDirections directions, ApplicationDomain domain, int peer, long period)
    {
        Timetable? timetable = timetables.FindOrAdd(id);
        if (timetable == null)
        {
            return false;
        }

        timetable.Directions = directions;
        timetable.Domain = domain;
        timetable.Peer = peer;
        Want(timetable, Time.Earlier(period, Timetable.LongestPeriod));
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
        timetable.Request = TimetableRequest.Settled;
        listener.OnTimetable(ServiceEvent.Deleted, timetable, code);
    }

    /// <summary>Takes note of command 973. If it gave less than is wanted, that is asked for again.</summary>
    public void OnWritten(Timetable timetable)
    {
        if (timetable.Wanted != 0 && timetable.Wanted < timetable.Period && timetable.AskAt == Time.Never)
        {
            timetable.AskAt = WakeAt(Scheduler.Now + timers[TimerType.HealthReport]);
        }

        listener.OnTimetable(ServiceEvent.Updated, timetable, HartCode.Success);
    }

    /// <summary>What the application wants will be asked for again in the next network.</summary>
    public void OnNetworkLost()
    {
        _asked = null;
        for (int index = timetables.Count - 1; index >= 0; index--)
        {
            Timetable timetable = timetables.Entries[index];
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
            _asked.AskAt = WakeAt(Scheduler.Now + AskAgainAfter);
            _asked = null;
        }
    }

    public override void OnDue()
    {
        bool mayAsk = state.Current == MoteState.Operational && !state.IsLeaving;
        if (_hasGatewayRoute != (routes.To(Nickname.Gateway) != null))
        {
            _hasGatewayRoute = !_hasGatewayRoute;
            RenewIfPremature();
        }

        for (int index = 0; index < timetables.Count && _asked == null && mayAsk; index++)
        {
            if (IsDue(timetables.Entries[index].AskAt))
            {
                Ask(timetables.Entries[index]);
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
        bool delayed = code is >= HartCode.Busy and <= HartCode.DelayedResponseConflict;
        _delays = !delayed ? 0 : _delays <= MostDoublings ? _delays + 1 : _delays;
        if (delayed)
        {
            // The waits grow, or on a slow link the repeats would hold up the answers that the manager waits for.
            timetable.AskAt = Scheduler.Now + (AskAgainAfter << (_delays - 1));
            listener.OnTimetable(ServiceEvent.Delayed, timetable, code);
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
            Want(timetable, timetable.Wanted);
        }

        return true;
    }

    // What was asked for before the first route to the gateway is given back and asked for again. A manager that was
    // still setting the node up may have granted it without links, as Nivis does.
    private void RenewIfPremature()
    {
        for (int index = 0; index < timetables.Count && _hasGatewayRoute; index++)
        {
            Timetable timetable = timetables.Entries[index];
            if (timetable.Wanted != 0 && (timetable.Period > 0 || timetable == _asked))
            {
                Want(timetable, timetable.Wanted);
                timetable.Request = TimetableRequest.Renewing;
            }
        }
    }

    private void Want(Timetable timetable, long period)
    {
        timetable.Wanted = period;
        timetable.Request = TimetableRequest.Pending;
        timetable.AskAt = WakeAt(Scheduler.Now);
    }

    private void Ask(Timetable timetable)
    {
        // Common Table 49 gives reason 0 for "the peer asked".
        long period = timetable.Request == TimetableRequest.Renewing ? 0 : timetable.Wanted;
        ByteWriter request = period == 0
            ? requester.BeginRequest(CommandNumber.DeleteTimetable, 2).Byte(timetable.Id).Byte(0)
            : timetable.Emit(requester.BeginRequest(CommandNumber.RequestTimetable, Timetable.RequestLength), period);
        if (requester.AskManager(request))
        {
            _asked = timetable;
            _askedPeriod = period;
            timetable.AskAt = Time.Never;
        }
        else
        {
            timetable.AskAt = WakeAt(Scheduler.Now + Time.Second);
        }
    }

    private void Settle(Timetable timetable, int code, CommandReader response)
    {
        bool granted = HartCode.IsSuccessOrWarning(code) && response.Length > Timetable.RequestLength + 1
            && response.Integer(6, 4) > 0;
        if (granted)
        {
            timetable.Grant(Time.FromHart(response.Integer(6, 4)));
            timetable.RouteId = response.Byte(10);
        }

        // The application may have changed its mind meanwhile.
        timetable.Request = timetable.AskAt != Time.Never ? timetable.Request : TimetableRequest.Settled;
        if (!timetable.IsPending && granted && timetable.Period > _askedPeriod)
        {
            // SPEC-155 7.31: a device that got less than it asked for asks again, once a health report.
            timetable.AskAt = Scheduler.Now + timers[TimerType.HealthReport];
        }

        listener.OnTimetable(granted ? ServiceEvent.Updated : ServiceEvent.Rejected, timetable, code);

        // A refused request stays in the table for the application to read, but is not made again.
        timetable.Wanted = timetable.State == ServiceState.Inactive ? 0 : timetable.Wanted;
    }

    private void Remove(Timetable timetable)
    {
        timetables.Remove(timetable);
        _asked = _asked == timetable ? null : _asked;
    }
}
