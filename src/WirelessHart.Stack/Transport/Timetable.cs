using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// Bandwidth to one peer, granted or asked for (SPEC-085 Table 16). The serial API calls it a service.
/// </summary>
internal sealed class Timetable
{
    /// <summary>Ids from here up belong to the manager.</summary>
    public const int FirstManagerId = 0x80;

    /// <summary>The longest period that HART's time format holds.</summary>
    public const long LongestPeriod = 0xFFFFFFFF * Time.Millisecond / Time.HartTicksPerMillisecond;

    /// <summary>The length of the data of command 799.</summary>
    public const int RequestLength = 9;

    /// <summary>The warning of command 799 that the period is far longer than was asked for.</summary>
    public const int MuchLessThanAsked = 14;

    // How many packets may go ahead of their time, so that a sender with a little jitter is never refused.
    private const int Burst = 4;

    // Where each small value lies in _packed. As fields they would take 12 bytes each on nanoCLR.
    private const int DirectionsAt = 0;
    private const int DomainAt = 8;
    private const int RouteAt = 16;
    private const int RequestAt = 24;
    private const int PeerAt = 32;

    public int Id;

    /// <summary>The granted period or latency in microseconds; 0 while there is none.</summary>
    public long Period;

    /// <summary>The period that the application asked for; 0 if it wants the timetable deleted.</summary>
    public long Wanted;

    public long AskAt = Time.Never;

    private long _paidUntil;
    private long _packed;

    public ServiceDirections Directions
    {
        get => (ServiceDirections)((int)(_packed >> DirectionsAt) & 0xFF);
        set => Pack(DirectionsAt, (int)value);
    }

    public ApplicationDomain Domain
    {
        get => (ApplicationDomain)((int)(_packed >> DomainAt) & 0xFF);
        set => Pack(DomainAt, (int)value);
    }

    public int Peer
    {
        get => (int)(_packed >> PeerAt);
        set => Pack(PeerAt, value, 0xFFFF);
    }

    public int RouteId
    {
        get => (int)(_packed >> RouteAt) & 0xFF;
        set => Pack(RouteAt, value);
    }

    public TimetableRequest Request
    {
        get => (TimetableRequest)((int)(_packed >> RequestAt) & 0xFF);
        set => Pack(RequestAt, (int)value);
    }

    /// <summary>Whether the manager has yet to settle what is wanted.</summary>
    public bool IsPending => Request != TimetableRequest.Settled;

    public ServiceState State =>
        Period > 0 ? ServiceState.Active : IsPending ? ServiceState.Requested : ServiceState.Inactive;

    /// <summary>SPEC-085 Table 18.</summary>
    public static Priority PriorityOf(ApplicationDomain domain) =>
        domain == ApplicationDomain.Publish ? Priority.ProcessData
            : domain == ApplicationDomain.Event ? Priority.Alarm
            : Priority.Normal;

    /// <summary>SPEC-085 9.3.2.2: a device sends no more than its timetable allows.</summary>
    public bool HasQuota(long now) => _paidUntil - now < Burst * Period;

    /// <summary>When <see cref="HasQuota"/> next holds.</summary>
    public long QuotaAt => _paidUntil - (Burst * Period) + 1;

    public void Charge(long now) => _paidUntil = (_paidUntil > now ? _paidUntil : now) + Period;

    /// <summary>Sets a new period, which holds at once.</summary>
    public void Grant(long period)
    {
        _paidUntil = period == Period ? _paidUntil : 0;
        Period = period;
    }

    public void Reset(int id)
    {
        Id = id;
        Period = Wanted = _paidUntil = 0;
        Request = TimetableRequest.Settled;
        AskAt = Time.Never;
    }

    /// <summary>Writes the fields that commands 799, 800 and 973 share, up to the period.</summary>
    public ByteWriter Emit(ByteWriter output, long period) =>
        output.Byte(Id).Byte((int)Directions).Byte((int)Domain).UInt16(Peer).Integer(Time.ToHart(period), 4);

    private void Pack(int at, int value, long mask = 0xFF) =>
        _packed = (_packed & ~(mask << at)) | ((value & mask) << at);
}
