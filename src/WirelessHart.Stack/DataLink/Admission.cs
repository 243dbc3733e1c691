using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// Flow control. The module must acknowledge before the host has seen a frame, so it is given credit: a count of data
/// frames up to which each priority is admitted. A frame that it acknowledges therefore always finds a buffer.
/// </summary>
internal sealed class Admission(NodeState state, LinkSettings linkSettings, PacketQueue queue)
{
    private const int Places = PacketQueue.ForwardingPlaces;

    // An access point passes each packet on at once, so only the module's outbox limits it.
    private const int BackboneCredit = 100;

    /// <summary>The data frames that the module has passed on since it was opened.</summary>
    public int Received;

    /// <summary>Writes the body of an Admission record.</summary>
    public void Emit(ByteWriter record)
    {
        bool wired = state.IsAccessPoint, alarmQueued = queue.Alarms > 0;
        int free = state.IsLeaving ? 0 : wired ? BackboneCredit : Places - queue.Forwarding;
        Priority lowest = linkSettings.Threshold;
        bool refuseAlarm = lowest > Priority.Alarm, refuseNormal = lowest > Priority.Normal;
        bool refuseData = lowest > Priority.ProcessData;

        // Alarms go one at a time, normal packets fill half the buffers and process data three quarters.
        byte[] body = record.Buffer;
        int at = record.Length;
        body[at] = (byte)(Received + (refuseAlarm ? 0 : wired ? free : alarmQueued || free < 2 ? 0 : 1));
        body[at + 1] = (byte)(Received + (refuseNormal ? 0 : free - (Places / 2)));
        body[at + 2] = (byte)(Received + (refuseData ? 0 : free - (Places / 4)));
        body[at + 3] = (byte)(Received + free);
        body[at + 4] = (byte)(refuseAlarm ? HartCode.PriorityTooLow
            : alarmQueued ? HartCode.NoAlarmBuffer : HartCode.NoBuffer);
        body[at + 5] = (byte)(refuseNormal ? HartCode.PriorityTooLow : HartCode.NoBuffer);
        body[at + 6] = (byte)(refuseData ? HartCode.PriorityTooLow : HartCode.NoBuffer);
        body[at + 7] = HartCode.NoBuffer;
        record.Length = at + 8;
    }
}
