using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// Flow control. The module must acknowledge before the host has seen a frame, so it is given credit: a count of data
/// frames up to which each priority is admitted. A frame that it acknowledges therefore always finds a buffer.
/// </summary>
internal sealed class Admission(NodeState state, LinkSettings linkSettings, PacketQueue queue)
{
    private const int Priorities = 4;
    private const int Places = PacketQueue.ForwardingPlaces;

    // An access point passes each packet on at once, so only the module's outbox limits it.
    private const int BackboneCredit = 100;

    /// <summary>The data frames that the module has passed on since it was opened.</summary>
    public int Received;

    /// <summary>Adds an Admission record to a message. Returns false if it does not fit.</summary>
    public bool Write(RadioLinkChannel channel)
    {
        int at = channel.AddRecord(RecordType.Admission, 2 * Priorities);
        if (at < 0)
        {
            return false;
        }

        // Alarms go one at a time, normal packets fill half the buffers and process data three quarters.
        byte[] body = channel.Outgoing.Buffer;
        int free = state.IsLeaving ? 0 : state.IsAccessPoint ? BackboneCredit : Places - queue.Forwarding;
        int limit = Received + free;
        body[at] = (byte)(free == BackboneCredit ? limit : free < 2 || queue.Alarms > 0 ? Received : Received + 1);
        body[at + 1] = (byte)(limit - (Places / 2));
        body[at + 2] = (byte)(limit - (Places / 4));
        body[at + 3] = (byte)limit;
        body[at + 4] = (byte)(queue.Alarms > 0 ? HartCode.NoAlarmBuffer : HartCode.NoBuffer);
        body[at + 5] = HartCode.NoBuffer;
        body[at + 6] = HartCode.NoBuffer;
        body[at + 7] = HartCode.NoBuffer;
        if (linkSettings.Threshold != Priority.Alarm)
        {
            RefuseBelowThreshold(body, at);
        }

        return true;
    }

    private void RefuseBelowThreshold(byte[] body, int at)
    {
        for (int priority = 0; priority < (int)linkSettings.Threshold; priority++)
        {
            body[at + priority] = (byte)Received;
            body[at + Priorities + priority] = HartCode.PriorityTooLow;
        }
    }
}
