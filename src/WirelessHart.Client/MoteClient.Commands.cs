using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

// Joining, leaving and sending.
public sealed partial class MoteClient
{
    /// <summary>The longest payload of a packet, its two status bytes included.</summary>
    public const int MaxPayload = ApiLimits.MaxSendPayload;

    private const int NoSequence = 0xFF;

    /// <summary>Starts looking for the network. <see cref="MoteEvents.Operational"/> reports success.</summary>
    public void Join(Completed? done = null) => Call(Begin(ApiCommand.Join), done);

    /// <summary>Reports every network's advertisements to <see cref="AdvertisementHeard"/>, until a join.</summary>
    public void Search(Completed? done = null) => Call(Begin(ApiCommand.Search), done);

    /// <summary>Takes leave of the neighbours. The mote then reports that it is disconnected, and resets.</summary>
    public void Disconnect(Completed? done = null) => Call(Begin(ApiCommand.Disconnect), done);

    /// <summary>Resets the mote. Wait for <see cref="MoteEvents.Boot"/> before the next request.</summary>
    public void Reset(Completed? done = null) => Call(Begin(ApiCommand.Reset), done);

    /// <summary>Puts the mote into deep sleep, from which only its reset pin wakes it.</summary>
    public void LowPowerSleep(Completed? done = null) => Call(Begin(ApiCommand.LowPowerSleep), done);

    /// <summary>Sends the gateway HART responses that it did not ask for, on a service of the publish domain.</summary>
    /// <param name="serviceId">An active service.</param>
    /// <param name="payload">Two status bytes, then each response: number (2), byte count, code and data.</param>
    /// <param name="done">Told whether the mote took the packet. Nothing confirms its arrival.</param>
    public void Publish(int serviceId, byte[] payload, Completed? done = null) => Send(
        Nickname.Gateway, serviceId, ApplicationDomain.Publish, SendPriority.Medium, payload, 0, payload.Length, done);

    /// <summary>Sends a packet that is not acknowledged from end to end. The payload is copied at once.</summary>
    /// <param name="destination">A nickname, usually <see cref="Nickname.Gateway"/>.</param>
    /// <param name="serviceId">An active service to that destination.</param>
    /// <param name="domain">What the packet carries.</param>
    /// <param name="priority">Its place in the mote's queue.</param>
    /// <param name="payload">Holds two status bytes and HART responses, or 00 00 FC 12 and any bytes.</param>
    /// <param name="offset">Where they start.</param>
    /// <param name="count">Their length, at most <see cref="MaxPayload"/>.</param>
    /// <param name="done">Told whether the mote took the packet.</param>
    /// <param name="isRequest">Marks the payload as HART requests instead of responses.</param>
    public void Send(
        int destination,
        int serviceId,
        ApplicationDomain domain,
        SendPriority priority,
        byte[] payload,
        int offset,
        int count,
        Completed? done = null,
        bool isRequest = false)
    {
        Begin(ApiCommand.Send, isRequest ? 0 : ApiHeader.TransportResponse)
            .UInt16(UInt16(destination)).Byte(UInt8(serviceId)).Byte((int)domain).Byte((int)priority);
        FinishSend(NoSequence, payload, offset, count, done);
    }

    /// <summary>Answers a packet that <see cref="ReceivedPacket.NeedsReply"/>. The payload is copied at once.</summary>
    /// <param name="request">The packet to answer.</param>
    /// <param name="payload">Holds two status bytes, then a response to each of its commands.</param>
    /// <param name="offset">Where they start.</param>
    /// <param name="count">Their length, at most <see cref="MaxPayload"/>.</param>
    /// <param name="done">Told whether the mote took the packet.</param>
    public void Reply(ReceivedPacket request, byte[] payload, int offset, int count, Completed? done = null) =>
        Answer(request.Source, request.Transport, payload, offset, count, done);

    /// <summary>
    /// Has the mote itself carry out a wireless HART command. One that is the sensor's to answer ends with
    /// <see cref="ResponseCode.InvalidValue"/>.
    /// </summary>
    /// <param name="request">The command's number (2), byte count and data.</param>
    /// <param name="read">Takes its number (2), byte count, HART response code and data.</param>
    public void HartPayload(byte[] request, BytesRead read)
    {
        int length = (int)InRange(request.Length, 0, ApiHeader.MaxSentFrame - ApiHeader.Length - 1);
        QueryBytes(Begin(ApiCommand.HartPayload).Byte(length).Copy(request), 0, read);
    }

    /// <summary>Answers in kind the request that had this transport byte.</summary>
    internal void Answer(int peer, int transport, byte[] payload, int offset, int count, Completed? done)
    {
        bool acknowledged = (transport & Tpdu.Acknowledged) != 0;
        int flags = (acknowledged ? ApiHeader.TransportAcknowledged : 0)
            | ((transport & Tpdu.Broadcast) != 0 ? ApiHeader.TransportBroadcast : 0);
        Begin(ApiCommand.Send, ApiHeader.TransportResponse | flags).UInt16(peer).Byte(_maintenanceService)
            .Byte((int)ApplicationDomain.Maintenance).Byte((int)SendPriority.High);
        FinishSend(acknowledged ? transport & Tpdu.SequenceMask : NoSequence, payload, offset, count, done);
    }

    private void FinishSend(int sequence, byte[] payload, int offset, int count, Completed? done)
    {
        const int Reserved = 0xFFFF;
        ByteWriter frame = _frame.UInt16(Reserved).Byte(sequence).Byte((int)InRange(count, 0, MaxPayload));
        Call(frame.Copy(payload, offset, count), done);
    }
}
