using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.Join;

/// <summary>Keeps the node silent from one slot to another, after which it joins anew (SPEC-085 9.4.3).</summary>
internal sealed class Suspension(
    Scheduler scheduler, NodeState state, NetworkClock clock, Configuration configuration, Membership membership,
    Departure departure, IJoinListener listener)
    : TimedPart(scheduler)
{
    /// <summary>Replaces any suspension that is planned.</summary>
    public void Plan(long suspendAsn, long resumeAsn)
    {
        configuration.SuspendAsn = suspendAsn;
        configuration.ResumeAsn = resumeAsn;
        Wake();
    }

    /// <summary>Writes the data of commands 856 and 972.</summary>
    public ByteWriter Emit(ByteWriter output) => output.Integer(configuration.SuspendAsn, Advertisement.AsnLength)
        .Integer(configuration.ResumeAsn, Advertisement.AsnLength);

    // The host's estimate of the slot clock runs on without the radio.
    public override void OnDue()
    {
        if (configuration.ResumeAsn == 0)
        {
            return;
        }

        long start = clock.StartOf(configuration.SuspendAsn), end = clock.StartOf(configuration.ResumeAsn);
        if (state.Current == MoteState.Suspended)
        {
            if (IsDue(end))
            {
                membership.Abandon(MoteEvents.Disconnected);
            }
        }
        else if (IsDue(start))
        {
            membership.Stop(MoteState.Suspended);
            WakeAt(end);
            listener.OnSuspended(end - start);
        }
        else if (!state.IsLeaving && IsDue(start - departure.DisconnectTime))
        {
            // The radio must be silent on time, so the neighbours are told beforehand.
            departure.DisconnectUntil(start + Time.Second);
        }
    }
}
