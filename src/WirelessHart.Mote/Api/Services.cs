using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Mote.Api;

/// <summary>
/// The service parameter (Serial API Guide 5.6.2 and 5.14.4), which is the stack's table of timetables.
/// </summary>
internal sealed class Services(Timetables timetables, TimetableRequests timetableRequests, Notifications notifications)
{
    public const int Length = 10;

    private const int RequestLength = 9;

    // The HART response code of command 799.
    private const int RequestDenied = 65;

    public ResponseCode Set(ApiRequest request, ByteWriter response)
    {
        if (request.Length != RequestLength)
        {
            return ResponseCode.InvalidLength;
        }

        int id = request.Byte(0), peer = request.UInt16(3);
        var directions = (ServiceDirections)request.Byte(1);
        var domain = (ApplicationDomain)request.Byte(2);
        long period = request.Integer(5, 4) * Time.Millisecond;
        if (id >= ApiLimits.FirstManagerService || (period > 0 && !IsSupported(domain, directions)))
        {
            return ResponseCode.InvalidValue;
        }

        if (period == 0)
        {
            if (timetables.Find(id) is { } timetable)
            {
                timetableRequests.Release(timetable);
            }
        }
        else if (domain == ApplicationDomain.Maintenance)
        {
            // Serial API Guide 7.5: such a request is always denied.
            Timetable denied = new() { Id = id, Directions = directions, Domain = domain, Peer = peer };
            denied.Wanted = period;
            notifications.OnTimetable(ServiceEvent.Rejected, denied, RequestDenied);
        }
        else if (!timetableRequests.Request(id, directions, domain, peer, period))
        {
            return ResponseCode.NoResources;
        }

        response.Byte(Timetables.Capacity - timetables.Count);
        return ResponseCode.Ok;
    }

    public ResponseCode Get(ApiRequest request, ByteWriter response)
    {
        if (request.Length != 1)
        {
            return ResponseCode.InvalidLength;
        }

        if (timetables.Find(request.Byte(0)) is not { } timetable)
        {
            return ResponseCode.NotFound;
        }

        Write(timetable, timetable.IsPending ? ApiLimits.ServicePending : 0, response);
        return ResponseCode.Ok;
    }

    /// <summary>Writes the granted time, or else the one that was asked for.</summary>
    public static void Write(Timetable timetable, int pendingBit, ByteWriter output) =>
        output.Byte(timetable.Id).Byte((int)timetable.State | pendingBit).Byte((int)timetable.Directions)
            .Byte((int)timetable.Domain).UInt16(timetable.Peer)
            .Integer((timetable.Period > 0 ? timetable.Period : timetable.Wanted) / Time.Millisecond, 4);

    // Serial API Guide 7.5. A maintenance request is taken with any flags, and then denied.
    private static bool IsSupported(ApplicationDomain domain, ServiceDirections directions) => domain switch
    {
        ApplicationDomain.Publish => directions == ServiceDirections.Source,
        ApplicationDomain.Event => directions == (ServiceDirections.Source | ServiceDirections.Intermittent),
        ApplicationDomain.BlockTransfer => directions <= (ServiceDirections.Source | ServiceDirections.Sink),
        _ => domain == ApplicationDomain.Maintenance,
    };
}
