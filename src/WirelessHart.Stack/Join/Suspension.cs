using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.Join;

/// <summary>Commands 972 and 856: silence from one slot to another, then a new join (SPEC-085 9.4.3).</summary>
internal sealed class Suspension(WirelessNode node)
{
    private const int InvalidSuspendTime = 65;
    private const int InvalidResumeTime = 66;

    private long _suspendAsn;

    // 0 while there is no suspension.
    private long _resumeAsn;

    public int Write(CommandReader request, ByteWriter response)
    {
        long suspend = request.Integer(0, Advertisement.AsnLength);
        long resume = request.Integer(Advertisement.AsnLength, Advertisement.AsnLength);
        if (suspend < node.Asn || resume <= suspend)
        {
            return suspend < node.Asn ? InvalidSuspendTime : InvalidResumeTime;
        }

        _suspendAsn = suspend;
        _resumeAsn = resume;
        node.WakeAt(node.Now);
        Emit(response);
        return HartCode.Success;
    }

    public ByteWriter Emit(ByteWriter output) =>
        output.Integer(_suspendAsn, Advertisement.AsnLength).Integer(_resumeAsn, Advertisement.AsnLength);

    public void Forget()
    {
        if (node.State != MoteState.Suspended)
        {
            _suspendAsn = _resumeAsn = 0;
        }
    }

    // The host's estimate of the slot clock runs on without the radio.
    public void RunTimers()
    {
        if (_resumeAsn == 0)
        {
            return;
        }

        long start = node.Clock.StartOf(_suspendAsn), end = node.Clock.StartOf(_resumeAsn);
        if (node.State == MoteState.Suspended)
        {
            if (node.IsDue(end))
            {
                node.Membership.Abandon(MoteEvents.Disconnected);
            }
        }
        else if (node.IsDue(start))
        {
            node.Membership.Stop(MoteState.Suspended);
            node.WakeAt(end);
            node.Listener.OnSuspended(end - start);
        }
        else if (!node.Membership.IsLeaving && node.IsDue(start - node.Membership.DisconnectTime))
        {
            // The radio must be silent on time, so the neighbours are told beforehand.
            node.Membership.DisconnectUntil(start + Time.Second);
        }
    }
}
