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
    : SerialLink(uart)
{
    // The vendor's Python library never acknowledges a repeated packet id, so repeating one for ever would stall it.
    // After this many transmissions the id changes each time, with Sync so that no other host takes it for a repeat.
    private const int TransmissionsOfOneId = 4;

    // A host that stays silent for that long is tried this much less often.
    private const int SilentHostSlowdown = 4;

    private const long MeasurementWait = 200 * Time.Millisecond;

    private readonly ApiRequest _request = new();
    private int _unanswered;
    private long _sentAt;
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

        if (_unanswered >= TransmissionsOfOneId && RetryAt != Time.Never)
        {
            // The host is back, so the notification is repeated at the usual pace.
            RetryAt = Time.Earlier(RetryAt, _sentAt + patience.Timeout);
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

    private void Repeat(long now)
    {
        _unanswered += _unanswered < TransmissionsOfOneId ? 1 : 0;
        if (Synchronizing || _unanswered == TransmissionsOfOneId)
        {
            Synchronizing = true;
            TogglePacketId();
            SendNext(now);
        }
        else
        {
            Offer(now);
        }
    }

    private void SendNext(long now)
    {
        RetryAt = Time.Never;
        if (notifications.WriteNext(Request.Clear(), (MoteEvents)settings.Read(Setting.EventMask), state.Current))
        {
            Offer(now);
        }
    }

    private void Offer(long now)
    {
        _sentAt = now;
        Transmit(now + (patience.Timeout * (_unanswered == TransmissionsOfOneId ? SilentHostSlowdown : 1)));
    }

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
