using WirelessHart.Device.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Publishing;

/// <summary>
/// The timetable of one application domain: what is wanted, what the manager gave, and when to ask again. Periods are
/// in milliseconds, and 0 is no bandwidth.
/// </summary>
internal sealed class Bandwidth(DeviceCore device, ApplicationDomain domain)
{
    // SPEC-155 7.31 has a device that was given too little ask again at every health report.
    private const long AskAgainIfReduced = 900 * Time.Second;
    private const long AskAgainIfRefused = 60 * Time.Second;
    private const long Patience = 300 * Time.Second;

    /// <summary>What the stored configuration needs.</summary>
    public int Wanted;

    /// <summary>
    /// What a command would need whose response is being delayed. It is asked for in place of the above.
    /// </summary>
    public int Trial;

    public int Granted;
    public bool Pending;

    private int _asked;
    private bool _answered;
    private long _askAt = Time.Never;

    public bool IsDenied => _answered && Wanted != 0 && !Covers(Wanted);

    public bool IsTrialOver => !Pending && _asked == Trial;

    public ServiceDirections Directions => ServiceDirections.Source
        | (domain == ApplicationDomain.Event ? ServiceDirections.Intermittent : 0)
        | (domain == ApplicationDomain.BlockTransfer ? ServiceDirections.Sink : 0);

    public bool Covers(int period) => Granted != 0 && Granted <= period;

    /// <summary>Lengthens a period by as much as the bandwidth falls short of a need.</summary>
    public long Stretch(long period, int need) => Granted > need && need != 0 ? period * Granted / need : period;

    public void BeginTrial(int period)
    {
        Trial = period;
        _asked = Pending ? _asked : -1;
    }

    /// <summary>The manager answered, or changed the timetable of its own accord.</summary>
    public void OnGranted(int period)
    {
        Granted = _asked == 0 ? 0 : period;
        Pending = false;
        _answered = device.Stirred = true;
        _askAt = _asked == 0 || Covers(_asked)
            ? Time.Never
            : device.Now + (period == 0 ? AskAgainIfRefused : AskAgainIfReduced);
    }

    public void Forget()
    {
        Granted = _asked = 0;
        Pending = _answered = false;
        _askAt = Time.Never;
    }

    public long Poll(long now)
    {
        if (Pending && now >= _askAt)
        {
            OnGranted(Granted);
        }

        int target = Trial != 0 ? Trial : Wanted;
        if (device.Joined && !Pending && (target != _asked || now >= _askAt))
        {
            // A further request does not end a denial; a different one is judged afresh.
            _answered &= target == _asked;
            _asked = target;
            Pending = target != 0;
            Granted = Pending ? Granted : 0;
            _askAt = Pending ? now + Patience : Time.Never;
            device.Network.RequestBandwidth(domain, target);
        }

        return _askAt;
    }
}
