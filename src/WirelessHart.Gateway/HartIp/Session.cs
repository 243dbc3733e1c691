using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.HartIp;

/// <summary>One client's open session, and the answers to its requests.</summary>
internal sealed class Session
{
    private const int UnsupportedMessageId = 15;
    private const int AlreadyEstablished = 16;

    private readonly HostInterface _host;
    private readonly AuditLog _audit;
    private readonly HartIpMessage _welcome;
    private int _publications;
    private int _initiates = 1;

    /// <param name="host">The gateway.</param>
    /// <param name="audit">What message 5 reads.</param>
    /// <param name="peer">The client.</param>
    /// <param name="welcome">The response to its Session Initiate, which holds the time of inactivity granted.</param>
    public Session(HostInterface host, AuditLog audit, IHartIpPeer peer, HartIpMessage welcome)
    {
        (_host, _audit, Peer, _welcome) = (host, audit, peer, welcome);
        Inactivity = Bytes.Read(welcome.Body, 1, 4) * Time.Millisecond;
        Client = new HostClient(frame => Send(new HartIpMessage(
            MessageType.Publish, MessageId.PassThrough, 0, _publications++, frame.Emit(checkByte: true))))
        {
            IsReadOnly = peer.Key is { IsReadOnly: true },
            Received = 1,
            Returned = 1,
        };
    }

    public IHartIpPeer Peer { get; }

    public HostClient Client { get; }

    /// <summary>Zero for no limit.</summary>
    public long Inactivity { get; }

    public long HeardAt { get; set; }

    /// <summary>Completes its record in the audit log.</summary>
    public Action<SessionStatus>? NoteEnd { get; set; }

    public void Serve(HartIpMessage request, long now)
    {
        HeardAt = now;
        Client.Received++;
        switch (request.Id)
        {
            case MessageId.SessionInitiate:
                // Over UDP the first response may have been lost.
                bool repeated = !Peer.IsStream && request.Sequence == _welcome.Sequence
                    && Client.Received == ++_initiates;
                Send(repeated ? _welcome : request.Answer(AlreadyEstablished));
                break;
            case MessageId.SessionClose or MessageId.KeepAlive:
                Send(request.Answer(HartCode.Success));
                break;
            case MessageId.PassThrough:
                PassThrough(request, now);
                break;
            case MessageId.Direct:
                DirectCommands.Serve(_host, Client, request, now, Send);
                break;
            case MessageId.ReadAuditLog:
                Send(_audit.Read(request));
                break;
            default:
                Send(request.Answer(UnsupportedMessageId));
                break;
        }
    }

    private void PassThrough(HartIpMessage request, long now)
    {
        if (HartFrame.Parse(request.Body, checkByte: true) is not { } frame)
        {
            Send(request.Answer(HartCode.TooFewDataBytes));
        }
        else if (!frame.IsPlainRequest)
        {
            Send(request.Answer(HartCode.DeviceSpecificError));
        }
        else if (Client.Delayed.Held >= DelayedRequests.MostHeld)
        {
            Send(request.Answer(HartCode.Success) with { Type = MessageType.Nak });
        }
        else
        {
            _host.Router.Route(
                Client, frame, now, response => Send(request.Answer(HartCode.Success, response.Emit(checkByte: true))));
        }
    }

    private void Send(HartIpMessage message)
    {
        Client.Returned++;
        Peer.Send((message with { Version = _welcome.Version }).Emit());
    }
}
