using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Serial;

/// <summary>
/// One end of the acknowledged serial link (Serial API Guide 4.2.3 and 4.3.1). Each end has one request in flight, and
/// answers a repeat of the other end's from a cache. When to repeat and when to give up is left to the two ends.
/// </summary>
internal abstract class SerialLink(IUart uart, int firstPacketId)
{
    /// <summary>The request in flight, header included.</summary>
    protected readonly ByteWriter Request = new(HdlcDecoder.MaxFrameLength);

    /// <summary>The response being written and, once sent, its cached copy.</summary>
    protected readonly ByteWriter Response = new(ApiHeader.MaxSentFrame);

    /// <summary>When the request in flight has waited long enough; never if there is none.</summary>
    protected long RetryAt = Time.Never;

    /// <summary>
    /// Whether requests carry Sync, because the other end's idea of our id is unknown. An answer clears this.
    /// </summary>
    protected bool Synchronizing = true;

    private const int NoPacketId = -1;

    private readonly HdlcDecoder _decoder = new();
    private readonly HdlcEncoder _encoder = new(uart);
    private int _sentId = firstPacketId;
    private int _receivedId = NoPacketId;
    private int _malformed;
    private bool _hasResponded;

    /// <summary>Frames that were damaged, too long or too short.</summary>
    public int Dropped => _decoder.Dropped + _malformed;

    /// <summary>The packet id of the request in flight, or else of the one before.</summary>
    protected int LastSentId => RetryAt != Time.Never ? _sentId : _sentId ^ ApiHeader.PacketId;

    public void Receive(byte[] buffer, int offset, int count, long now)
    {
        for (int end = offset + count; offset < end;)
        {
            offset = _decoder.Read(buffer, offset, end);
            if (_decoder.FrameLength > 0)
            {
                OnFrame(_decoder.Frame, _decoder.FrameLength, now);
            }
        }
    }

    /// <summary>
    /// Takes a new request, whose payload follows the header, to <see cref="Respond"/> to now or later.
    /// </summary>
    protected abstract void OnRequest(byte[] frame, int payloadLength, long now);

    /// <summary>Takes the answer to the request in flight, whose payload follows the response code.</summary>
    protected abstract void OnResponse(ResponseCode code, byte[] frame, int payloadLength, long now);

    /// <summary>
    /// Whether a request without Sync that has the last one's id is a repeat. It is, unless either has the ignore bit.
    /// </summary>
    protected virtual bool IsRepeat(byte[] frame, int length) =>
        ((frame[ApiHeader.FlagsAt] | Response.Buffer[ApiHeader.FlagsAt]) & ApiHeader.IgnorePacketId) == 0;

    /// <summary>Sends <see cref="Response"/>. Its length byte does not count the code.</summary>
    protected void Respond(ResponseCode code)
    {
        ByteWriter response = Response;
        response.Buffer[ApiHeader.LengthAt] = (byte)(response.Length - ApiHeader.ResponseLength);
        response.Buffer[ApiHeader.Length] = (byte)code;
        _hasResponded = true;
        _encoder.Send(response.Buffer, response.Length);
    }

    /// <summary>Sends <see cref="Request"/>, for the first time or again.</summary>
    protected void Transmit(long retryAt)
    {
        byte[] frame = Request.Buffer;
        int commandFlags = frame[ApiHeader.FlagsAt] & ApiHeader.CommandFlags;
        frame[ApiHeader.LengthAt] = (byte)(Request.Length - ApiHeader.Length);
        frame[ApiHeader.FlagsAt] = (byte)(commandFlags | _sentId | (Synchronizing ? ApiHeader.Sync : 0));
        RetryAt = retryAt;
        _encoder.Send(frame, Request.Length);
    }

    /// <summary>Makes the next transmission count as a new request.</summary>
    protected void TogglePacketId() => _sentId ^= ApiHeader.PacketId;

    private void OnFrame(byte[] frame, int length, long now)
    {
        int flags = frame[ApiHeader.FlagsAt], id = flags & ApiHeader.PacketId;
        bool isResponse = (flags & ApiHeader.Response) != 0;
        if (length < (isResponse ? ApiHeader.ResponseLength : ApiHeader.Length))
        {
            _malformed++;
        }
        else if (isResponse)
        {
            if (RetryAt != Time.Never && frame[0] == Request.Buffer[0]
                && (id == _sentId || (flags & ApiHeader.IgnorePacketId) != 0))
            {
                RetryAt = Time.Never;
                Synchronizing = false;
                _sentId ^= ApiHeader.PacketId;
                OnResponse((ResponseCode)frame[ApiHeader.Length], frame, length - ApiHeader.ResponseLength, now);
            }
        }
        else if (id == _receivedId && (flags & ApiHeader.Sync) == 0 && IsRepeat(frame, length))
        {
            if (_hasResponded)
            {
                _encoder.Send(Response.Buffer, Response.Length);
            }
        }
        else
        {
            _receivedId = id;
            _hasResponded = false;
            Response.Buffer[0] = frame[0];
            Response.Buffer[ApiHeader.FlagsAt] = (byte)(ApiHeader.Response | id | (flags & ApiHeader.IgnorePacketId));
            Response.Length = ApiHeader.ResponseLength;
            OnRequest(frame, length - ApiHeader.Length, now);
        }
    }
}
