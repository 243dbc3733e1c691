using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// Commands 770 and 823 from the port, which only the manager can grant. The node puts the request to the manager and
/// answers with a delayed response until the port's master collects the outcome (SPEC-155 7.3 and 7.55).
/// </summary>
internal sealed class RelayedRequest(
    Scheduler scheduler, TableChanges tables, Advertiser advertiser, SessionTable sessions, TransportPipes pipes,
    Requester requester)
    : TimedPart(scheduler)
{
    private const int None = 0;
    private const int AdvertisingLength = 9;
    private const int SessionKeyAt = 6;
    private const int SessionLength = SessionKeyAt + Ccm.KeyLength;
    private const long Endless = 0xFFFFFFFF;

    private const long AskAgainAfter = 5 * Time.Second;

    // How long the manager may delay its own response, and how long an outcome waits to be collected.
    private const long Patience = 300 * Time.Second;

    private readonly byte[] _result = new byte[SessionLength];
    private int _number = None;
    private long _argument;
    private int _code;
    private bool _asked;
    private long _askAt = Time.Never;
    private long _endsAt;

    private bool IsAdvertising => _number == CommandNumber.RequestActiveAdvertising;

    private int ResultLength => IsAdvertising ? AdvertisingLength : SessionLength;

    public int Handle(CommandReader request, ByteWriter response)
    {
        long argument = request.Integer(0, ArgumentLength(request.Number));
        bool same = request.Number == _number && argument == _argument;
        if (_number != None && _code == HartCode.DelayedResponseRunning)
        {
            return same ? _code : HartCode.DelayedResponseConflict;
        }

        if (same && Scheduler.Now < _endsAt)
        {
            response.Copy(_result, 0, ResultLength);
            _number = None;
            return _code;
        }

        _number = request.Number;
        _argument = argument;
        _code = HartCode.DelayedResponseRunning;
        _askAt = WakeAt(Scheduler.Now);
        _endsAt = Scheduler.Now + Patience;
        return HartCode.DelayedResponseInitiated;
    }

    /// <summary>Takes the manager's response. Returns false if the request was not made here.</summary>
    public bool OnResponse(CommandReader response)
    {
        if (!_asked)
        {
            return false;
        }

        _asked = false;
        int code = response.Number == _number && response.Length > 0 ? response.Byte(0) : HartCode.DelayedResponseDead;
        if (code is HartCode.Busy or HartCode.DelayedResponseInitiated or HartCode.DelayedResponseRunning)
        {
            _askAt = Scheduler.Now + AskAgainAfter;
        }
        else if (HartCode.IsSuccessOrWarning(code))
        {
            Finish(response.Length > ResultLength ? Carry(response, code) : HartCode.DelayedResponseDead);
        }
        else
        {
            Finish(code);
        }

        return true;
    }

    /// <summary>The request will not be answered, so it is to be made again.</summary>
    public void OnRequestLost()
    {
        _askAt = _asked ? WakeAt(Scheduler.Now + AskAgainAfter) : _askAt;
        _asked = false;
    }

    /// <summary>A request that was running when the network was lost is dead.</summary>
    public void Forget()
    {
        _asked = false;
        Finish(HartCode.DelayedResponseDead);
    }

    public override void OnDue()
    {
        if (!IsDue(_askAt))
        {
            return;
        }

        if (Scheduler.Now >= _endsAt)
        {
            Finish(HartCode.DelayedResponseDead);
            return;
        }

        int length = ArgumentLength(_number);
        _asked = requester.AskManager(requester.BeginRequest(_number, length).Integer(_argument, length));
        _askAt = _asked ? Time.Never : WakeAt(Scheduler.Now + Time.Second);
    }

    private static int ArgumentLength(int number) => number == CommandNumber.RequestActiveAdvertising ? 4 : 2;

    private void Finish(int code)
    {
        _code = code;
        _askAt = Time.Never;
        _endsAt = Scheduler.Now + Patience;
    }

    // The node keeps a session's key to itself; the port's master gets zeros in its place.
    private int Carry(CommandReader response, int code)
    {
        Array.Clear(_result, 0, SessionLength);
        Array.Copy(response.Buffer, response.Offset + 1, _result, 0, IsAdvertising ? AdvertisingLength : SessionKeyAt);
        if (IsAdvertising)
        {
            long shed = response.Integer(1, 4);
            long until = shed == 0 ? 0 : shed == Endless ? Time.Never : Scheduler.Now + Time.FromHart(shed);
            advertiser.Hasten(until, Time.FromHart(response.Integer(5, 4)));
            return code;
        }

        int peer = response.UInt16(1), keyAt = response.Offset + 1 + SessionKeyAt;
        if (peer != _argument || peer is Nickname.None or Nickname.Broadcast or Nickname.Manager)
        {
            return HartCode.DelayedResponseDead;
        }

        // A new key starts the counters again. Under the same key they must run on, or a nonce would repeat.
        Session? session = sessions.Find(SessionType.Unicast, peer);
        if (session == null || !session.HasKey(response.Buffer, keyAt))
        {
            session = pipes.OpenSession(SessionType.Unicast, peer, response.Integer(3, 4), response.Buffer, keyAt);
            tables.MarkChanged();
        }

        return session != null ? code : WirelessCode.NoRoomForSession;
    }
}
