using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

/// <summary>Takes a response whose value, if the code is Ok, has at least the length that was asked for.</summary>
internal delegate void ResponseReader(ResponseCode code, byte[] data, int at, int length);

/// <summary>
/// The sensor processor's end of the serial link: requests wait their turn, and each ends exactly once.
/// </summary>
internal sealed class RequestQueue(IUart uart, MoteClient client) : SerialLink(uart, firstPacketId: 0)
{
    private const int Transmissions = 6;

    public long Timeout = 500 * Time.Millisecond;
    public int Count;

    private Entry? _first;
    private Entry? _last;

    // Finished entries are used again, so that steady publishing allocates nothing.
    private Entry? _spare;
    private int _transmissions;
    private bool _greeting;

    // Whether the last notification was a boot event, and the mote has not been told to reset since.
    private bool _justBooted;

    public void Add(ByteWriter frame, Completed? done, ResponseReader? read, int valueLength)
    {
        Entry entry = _spare ?? new Entry();
        _spare = entry.Next;
        entry.Next = null;
        entry.Frame.Clear().Copy(frame.Buffer, 0, frame.Length);
        entry.Done = done;
        entry.Read = read;
        entry.ValueLength = valueLength;
        if (_last == null)
        {
            _first = entry;
        }
        else
        {
            _last.Next = entry;
        }

        _last = entry;
        Count++;
    }

    public long Poll(long now)
    {
        if (now >= RetryAt)
        {
            if (_transmissions++ < Transmissions)
            {
                Transmit(now + Timeout);
            }
            else
            {
                GiveUp();
            }
        }

        if (RetryAt == Time.Never && _first != null)
        {
            // A mote runs every repeat of a request that has Sync, so that flag goes on one that changes nothing.
            _greeting = Synchronizing;
            if (_greeting)
            {
                Request.Clear().Byte((int)ApiCommand.GetParameter).UInt16(0).Byte((int)ApiParameter.MoteStatus);
            }
            else
            {
                Request.Clear().Copy(_first.Frame.Buffer, 0, _first.Frame.Length);
            }

            _transmissions = 1;
            Transmit(now + Timeout);
        }

        return RetryAt;
    }

    protected override void OnRequest(byte[] frame, int payloadLength, long now)
    {
        // Unknown notifications too are acknowledged with Ok (Serial API Guide 4.3.2).
        Respond(ResponseCode.Ok);
        _justBooted = IsBoot(frame, ApiHeader.Length + payloadLength);
        client.OnNotification(frame, payloadLength);
    }

    // A notification's id counts even under the ignore bit. Only the first copy of a boot event has Sync, and that one
    // may have been lost.
    protected override bool IsRepeat(byte[] frame, int length) => _justBooted || !IsBoot(frame, length);

    protected override void OnResponse(ResponseCode code, byte[] frame, int payloadLength, long now)
    {
        int at = ApiHeader.ResponseLength, command = Request.Buffer[0];
        _justBooted &= command != (int)ApiCommand.Reset;
        if (command <= (int)ApiCommand.GetNVParameter && code == ResponseCode.Ok)
        {
            int idAt = ApiHeader.Length + (command >= (int)ApiCommand.SetNVParameter ? 4 : 0);
            code = payloadLength-- > 0 && frame[at++] == Request.Buffer[idAt] ? code : ResponseCode.BadResponse;
        }

        if (!_greeting)
        {
            Finish(code, frame, at, payloadLength);
        }
        else if (code == ResponseCode.Ok && payloadLength >= MoteStatus.Length)
        {
            client.Note(new MoteStatus(frame, at));
        }
    }

    private static bool IsBoot(byte[] frame, int length) =>
        frame[0] == (int)ApiCommand.Events && length >= ApiHeader.Length + 4
        && (Bytes.ReadInt32(frame, ApiHeader.Length) & (int)MoteEvents.Boot) != 0;

    // What waits behind a lost request fails with it: it may rest on that request, and the queue must not grow for
    // ever while the mote is away.
    private void GiveUp()
    {
        RetryAt = Time.Never;
        Synchronizing = true;
        TogglePacketId();
        for (int waiting = Count; waiting > 0; waiting--)
        {
            Finish(ResponseCode.NoResponse, Request.Buffer, 0, 0);
        }
    }

    private void Finish(ResponseCode code, byte[] data, int at, int length)
    {
        Entry entry = _first!;
        _first = entry.Next;
        _last = _first == null ? null : _last;
        Count--;

        Completed? done = entry.Done;
        ResponseReader? read = entry.Read;
        code = code == ResponseCode.Ok && length < entry.ValueLength ? ResponseCode.BadResponse : code;
        entry.Done = null;
        entry.Read = null;
        entry.Next = _spare;
        _spare = entry;

        done?.Invoke(code);
        read?.Invoke(code, data, at, length);
    }

    private sealed class Entry
    {
        public readonly ByteWriter Frame = new(HdlcDecoder.MaxFrameLength);
        public Entry? Next;
        public Completed? Done;
        public ResponseReader? Read;
        public int ValueLength;
    }
}
