using System.Diagnostics;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Cli.Host;

/// <summary>
/// A client's session with any HART-IP server (SPEC-085 section 10): version 2 with a key, else version 1.
/// </summary>
/// <param name="line">Is disposed with the session.</param>
/// <param name="server">What to call the server in a message.</param>
/// <param name="patience">How long a response may take.</param>
/// <param name="cancellation">Ends any wait.</param>
internal sealed class HartIpClient(IHartIpLine line, string server, TimeSpan patience, CancellationToken cancellation)
    : IDisposable
{
    private const int PrimaryMaster = 1;
    private const int InactivityMilliseconds = 60_000;
    private const int MostUnread = 10_000;

    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan OpeningTime = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan RepeatTime = TimeSpan.FromSeconds(2);

    private readonly Queue<(DateTime At, HartIpMessage Message)> _published = [];
    private readonly Stopwatch _sinceSent = new();
    private TimeSpan _keepAliveTime;
    private int _version = 1;
    private int _sequence;
    private bool _open;

    private TimeSpan ShortPatience => patience < OpeningTime ? patience : OpeningTime;

    public void Open(HostKey? key)
    {
        _version = key == null ? 1 : HartIpMessage.SecureVersion;
        byte[] body = new ByteWriter(5).Byte(PrimaryMaster).Int32(InactivityMilliseconds).Buffer;
        HartIpMessage welcome = Try(MessageId.SessionInitiate, body, ShortPatience) ?? throw Failure(
            $"it does not answer. Check the address, and whether it needs version {3 - _version} "
            + $"({(key == null ? "with" : "without")} --keys)");

        // A client that has a key never falls back, or whoever is on the way could make it speak in the clear.
        string? refusal = welcome switch
        {
            { Status: HartIpServer.AllSessionsInUse } => "all its sessions are in use",
            { Status: HartIpServer.SecurityNotInitialized } or { Version: 1 } when key != null =>
                "it has no keys, and speaks only version 1. Leave out --keys to talk to it in the clear",
            { Status: HartIpServer.VersionNotSupported } when key == null => "it needs version 2. Give --keys FILE",
            { Status: HartCode.Success or HartCode.SetToNearestValue } => null,
            _ => $"it refuses a session, with status {welcome.Status}",
        };
        if (refusal != null || (key != null && !line.Secure(key, ShortPatience)))
        {
            throw Failure(refusal ?? $"the handshake failed. Check that it has the same key for '{key!.Identity}'");
        }

        long granted = welcome.Body.Length >= 5 ? Bytes.Read(welcome.Body, 1, 4) : 0;
        _keepAliveTime = TimeSpan.FromMilliseconds(
            Math.Clamp(granted == 0 ? InactivityMilliseconds : granted, 400, InactivityMilliseconds) / 4.0);
        _published.Clear();
        _open = true;
    }

    public HartIpMessage Ask(MessageId id, params byte[] body) => Try(id, body, patience) ?? throw Failure(
        $"it has not answered within {patience.TotalSeconds} s. Give a longer --timeout if it is only slow");

    /// <summary>Returns null if there is no response in time.</summary>
    public HartIpMessage? Try(MessageId id, byte[] body, TimeSpan wait)
    {
        HartIpMessage request = Send(id, body);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < wait;)
        {
            HartIpMessage? response = Receive(Step);
            if (response?.Id == id && response.Sequence == request.Sequence)
            {
                if (response.Type != MessageType.Nak)
                {
                    return response;
                }

                Pause(Step);
                request = Send(id, body);
            }
            else if (line.IsLossy && _sinceSent.Elapsed > RepeatTime * (id == MessageId.PassThrough ? 3 : 1))
            {
                // A gateway may hold a command's response for some seconds, and must not get the command twice then.
                Send(request);
            }
        }

        return null;
    }

    /// <summary>
    /// The next message that the server has published, or null. Calling this keeps the session alive.
    /// </summary>
    public (DateTime At, HartIpMessage Message)? NextPublished(TimeSpan wait)
    {
        if (_sinceSent.Elapsed > _keepAliveTime)
        {
            Ask(MessageId.KeepAlive);
        }

        if (_published.Count == 0)
        {
            Receive(wait);
        }

        return _published.TryDequeue(out var published) ? published : null;
    }

    public void Pause(TimeSpan time) => cancellation.WaitHandle.WaitOne(time);

    public CommandException Failure(string cause) => CommandException.Failed($"HART-IP at {server}: {cause}.");

    public void Dispose()
    {
        try
        {
            using (line)
            {
                if (_open)
                {
                    line.Send(Request(MessageId.SessionClose, []));

                    // Closing a socket with the response unread would reset the connection.
                    line.Receive(Step);
                }
            }
        }
        catch (Exception problem) when (problem is IOException or OperationCanceledException)
        {
            // The server ends the session by itself.
        }
    }

    private HartIpMessage Request(MessageId id, byte[] body) =>
        new(MessageType.Request, id, 0, _sequence = (_sequence + 1) & 0xFFFF, body) { Version = _version };

    private HartIpMessage Send(MessageId id, byte[] body) => Send(Request(id, body));

    private HartIpMessage Send(HartIpMessage request) => OnLine(() =>
    {
        line.Send(request);
        _sinceSent.Restart();
        return request;
    });

    private HartIpMessage? Receive(TimeSpan wait)
    {
        HartIpMessage? message = OnLine(() => line.Receive(wait));
        if (message?.Type == MessageType.Publish && _published.Count < MostUnread)
        {
            _published.Enqueue((DateTime.UtcNow, message));
        }

        return message?.Type is MessageType.Response or MessageType.Nak ? message : null;
    }

    private T OnLine<T>(Func<T> step)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return step();
        }
        catch (IOException problem)
        {
            cancellation.ThrowIfCancellationRequested();
            _open = false;
            throw Failure(problem is Org.BouncyCastle.Tls.TlsException
                ? "it has ended the session"
                : problem.Message.TrimEnd('.'));
        }
    }
}
