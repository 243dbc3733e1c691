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
    HostPatience patience, Notifications notifications, Readings readings, ApiCommands commands, IUart uart,
    IStorage storage)
    : SerialLink(uart, TakeFirstPacketId(storage))
{
    // An empty file that tells the next boot event to have packet id 0.
    private const string BootIdMark = "boot-id-0";

    // A host that leaves this many transmissions unanswered is tried this much less often.
    private const int QuickTransmissions = 4;
    private const int SilentHostSlowdown = 4;

    // A host that makes a request meanwhile is running, and has these many more chances to answer.
    private const int RepeatsForRunningHost = 2;

    private const long MeasurementWait = 200 * Time.Millisecond;

    private readonly ApiRequest _request = new();
    private int _unanswered;

    // Counts down to a change of the packet id; 0 unless the host has shown that it is running.
    private int _repeatsLeft;
    private bool _hostUsesSync;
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

    /// <summary>
    /// Call as the mote resets. The vendor's Python library knows no Sync, and would refuse a boot event that has the
    /// packet id which it saw last.
    /// </summary>
    public void PrepareNextBoot(bool mayWrite)
    {
        if (mayWrite && !_hostUsesSync && LastSentId != 0)
        {
            storage.Write(BootIdMark, []);
        }
    }

    protected override void OnRequest(byte[] frame, int payloadLength, long now)
    {
        if (core.IsHalting)
        {
            return;
        }

        _hostUsesSync |= (frame[ApiHeader.FlagsAt] & ApiHeader.Sync) != 0;
        if (_unanswered >= QuickTransmissions && RetryAt != Time.Never)
        {
            _unanswered = 0;
            _repeatsLeft = RepeatsForRunningHost + 1;
            RetryAt = now;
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
        notifications.DueAt = _unanswered = _repeatsLeft = 0;
        if (code == ResponseCode.NoResources)
        {
            _restUntil = now + patience.Timeout;
        }
        else
        {
            notifications.OnDelivered();
        }
    }

    // The vendor's C library starts as if it had seen id 0. It takes id 1 even if it was too late for the Sync.
    private static int TakeFirstPacketId(IStorage storage) =>
        storage.Read(BootIdMark) != null && storage.Delete(BootIdMark) ? 0 : ApiHeader.PacketId;

    // A repeat keeps its packet id (Serial API Guide 4.3.1) and has no Sync, which would make it count as new. But a
    // host that makes requests and still does not answer is the Python library, which never acknowledges an id twice.
    private void Repeat(long now)
    {
        _unanswered += _unanswered < QuickTransmissions ? 1 : 0;
        Synchronizing = false;
        if (_repeatsLeft > 0 && --_repeatsLeft == 0 && !_hostUsesSync)
        {
            TogglePacketId();
        }

        notifications.OnUnanswered();
        Offer(now);
    }

    private void SendNext(long now)
    {
        RetryAt = Time.Never;
        if (notifications.WriteNext(Request.Clear(), (MoteEvents)settings.Read(Setting.EventMask), state.Current))
        {
            Offer(now);
        }
    }

    private void Offer(long now) =>
        Transmit(now + (patience.Timeout * (_unanswered >= QuickTransmissions ? SilentHostSlowdown : 1)));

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
