using System;
using WirelessHart.Mote.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Api;

/// <summary>
/// The mote's end of the serial link: it serves requests, and offers notifications until they are taken.
/// </summary>
internal sealed class HostLink(
    NodeState state, NodeSettings settings, RadioUpdates updates, RadioStatus radioStatus, MoteCore core,
    HostPatience patience, Notifications notifications, Readings readings, ApiCommands commands, IUart uart)
    : SerialLink(uart, FirstPacketId)
{
    // The vendor's C library starts as if it had seen id 0. It takes id 1 even if it was too late for the Sync.
    private const int FirstPacketId = ApiHeader.PacketId;

    // A host that leaves this many transmissions unanswered is tried this much less often.
    private const int QuickTransmissions = 4;
    private const int SilentHostSlowdown = 4;

    // After this many, about 40 s, the host is taken to have lost its acknowledgement rather than to be stalled.
    private const int PatientTransmissions = 24;

    private const long MeasurementWait = 200 * Time.Millisecond;

    private readonly ApiRequest _request = new();
    private int _unanswered;
    private long _restUntil;

    // A reading that the radio module counts is answered when its next status comes, or at this time.
    private long _measureBy = Time.Never;
    private int _statusRecords;

    /// <summary>Whether a response waits for the radio module's next status.</summary>
    public bool IsMeasuring => _measureBy != Time.Never;

    public long Poll(long now)
    {
        if (_measureBy != Time.Never && (now >= _measureBy || radioStatus.Records != _statusRecords))
        {
            _measureBy = Time.Never;
            readings.WriteMeasured((ApiParameter)Response.Buffer[ApiHeader.ResponseLength], Response);
            Respond(ResponseCode.Ok);
        }

        if (now >= RetryAt)
        {
            Repeat(now);
        }
        else if (RetryAt == Time.Never && (notifications.Events != MoteEvents.None
            || notifications.EventsInFlight != MoteEvents.None || notifications.Queue.Entries.Length > 0))
        {
            if (now < _restUntil)
            {
                return Time.Earlier(_restUntil, _measureBy);
            }

            SendNext(now);
        }

        return RetryAt < _measureBy ? RetryAt : _measureBy;
    }

    protected override void OnRequest(byte[] frame, int payloadLength, long now)
    {
        if (core.IsHalting)
        {
            return;
        }

        if (_unanswered >= QuickTransmissions && RetryAt != Time.Never)
        {
            // The host is running, so it has one more time-out in which to read what it was sent.
            _unanswered = PatientTransmissions;
            RetryAt = Time.Earlier(RetryAt, now + patience.Timeout);
            notifications.DueAt = 0;
        }

        _measureBy = Time.Never;
        _request.Load(frame, payloadLength);
        ResponseCode code = commands.Serve(_request, Response);
        if (code == ResponseCode.Ok && _request.Command == ApiCommand.GetParameter
            && Readings.IsMeasured((ApiParameter)Response.Buffer[ApiHeader.ResponseLength]))
        {
            notifications.DueAt = 0;
            _measureBy = now + MeasurementWait;
            _statusRecords = radioStatus.Records;
            updates.Mark(RadioChanges.Status);
        }
        else
        {
            Respond(code);
            if (_request.Command == ApiCommand.HartPayload)
            {
                ForgetEchoedKeys();
            }
        }
    }

    // Any other code, such as "unknown command", is an acknowledgement too (Serial API Guide 4.3.2 and 7.1).
    protected override void OnResponse(ResponseCode code, byte[] frame, int payloadLength, long now)
    {
        notifications.DueAt = _unanswered = 0;
        if (code == ResponseCode.NoResources)
        {
            _restUntil = now + patience.Timeout;
        }
        else
        {
            notifications.OnDelivered();
        }
    }

    // A repeat keeps its packet id (Serial API Guide 4.3.1) and has no Sync, which would make it count as new. The
    // vendor's Python library disregards Sync, and never acknowledges the id that it saw last unless the frame has the
    // ignore bit. So that bit goes on the boot event's first repeat, and on those to a host that seems to be waiting.
    private void Repeat(long now)
    {
        _unanswered += _unanswered < PatientTransmissions ? 1 : 0;
        bool insists = Synchronizing || _unanswered == PatientTransmissions;
        Synchronizing = false;
        notifications.OnUnanswered();
        Offer(now, insists ? ApiHeader.IgnorePacketId : 0);
    }

    private void SendNext(long now)
    {
        RetryAt = Time.Never;
        if (notifications.WriteNext(Request.Clear(), (MoteEvents)settings.Read(Setting.EventMask), state.Current))
        {
            Offer(now, 0);
        }
    }

    private void Offer(long now, int flags) =>
        Transmit(now + (patience.Timeout * (_unanswered >= QuickTransmissions ? SilentHostSlowdown : 1)), flags);

    // Command 768 repeats the key to its writer, but whoever repeats the packet id gets the cached response.
    private void ForgetEchoedKeys()
    {
        byte[] frame = Response.Buffer;
        int at = ApiHeader.ResponseLength + 1;
        for (; at < Response.Length; at += CommandReader.HeaderLength + frame[at + 2])
        {
            if (Bytes.ReadUInt16(frame, at) == CommandNumber.WriteJoinKey)
            {
                Array.Clear(frame, at + CommandReader.HeaderLength + 1, frame[at + 2] - 1);
            }
        }
    }
}
