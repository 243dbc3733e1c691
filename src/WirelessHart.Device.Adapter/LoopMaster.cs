using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// The token-passing master: it sends its clients' requests one at a time, and repeats those that get no sound
/// response. It never waits, so a loop that is silent or jammed holds up nothing else.
/// </summary>
internal sealed class LoopMaster(MaintenancePort port) : IUart
{
    /// <summary>Added to a polling address, to tell it from a long one.</summary>
    public const long Short = 1L << 40;

    public const int LeastPreambles = 5;
    public const int MostPreambles = 20;
    public const int MostData = Packets.MostPayload;
    public const int CommunicationError = 0x80;

    // The counts of command 85, in its order.
    private const int Requests = 0;
    private const int Responses = 1;
    private const int OthersRequests = 2;
    private const int OthersResponses = 3;
    private const int Bursts = 4;

    // Twice the longest frame. A line that is never quiet must not keep a request open for ever.
    private const int LongestWait = 600;

    public readonly LineWatch Line = new(11 * Time.Second / port.BitsPerSecond);
    public readonly int[] Counts = new int[Bursts + 1];

    public LoopClient[] Clients = [];
    public int Retries;

    /// <summary>When another master last used our master's address.</summary>
    public long TwinHeardAt = -Time.Never;

    private readonly IUart _modem = port.Line;
    private readonly WiredFrameReader _reader = new();
    private readonly ByteWriter _request = new(MostPreambles + 8 + MostData + 1);
    private LoopClient? _asking;
    private int _turn;
    private long _address;
    private int _preambles;
    private int _attemptsLeft;
    private long _giveUpAt = Time.Never;
    private bool _sending;

    private int DataAt => _preambles + (_address >= Short ? 4 : 8);

    /// <summary>Begins a client's request, and returns where its data go.</summary>
    public ByteWriter Begin(long address, int command, int preambles, bool retry = true)
    {
        _address = address;
        _preambles = preambles < LeastPreambles ? LeastPreambles : (int)Time.Earlier(preambles, MostPreambles);
        _attemptsLeft = retry ? 1 + Retries : 1;
        for (_request.Clear(); _request.Length < _preambles;)
        {
            _request.Byte(WiredFrameReader.Preamble);
        }

        _request.Byte(WiredFrameReader.Request | (address >= Short ? 0 : WiredFrameReader.LongAddress))
            .Integer(address, address >= Short ? 1 : 5);
        _request.Buffer[_preambles + 1] |= (byte)(Line.IsPrimary ? WiredFrameReader.PrimaryMaster : 0);
        return _request.Byte(command).Byte(0);
    }

    public void OnCarrier(bool present, long now)
    {
        if (Line.OnCarrier(present, now))
        {
            _reader.Reset();
        }
    }

    public void OnBytes(byte[] buffer, int offset, int count, long now)
    {
        if (Line.OnBytes(count, now))
        {
            _reader.Reset();
        }

        for (int end = offset + count; offset < end;)
        {
            if (_reader.Take(buffer[offset++]))
            {
                OnFrame(isLast: offset == end, now);
            }
        }
    }

    /// <summary>The adapter's own slave shares the modem.</summary>
    void IUart.Write(byte[] buffer, int offset, int count)
    {
        Line.OnWritten(count, isRequest: false, port.Device.Now);
        _modem.Write(buffer, offset, count);
    }

    public long Poll(long now)
    {
        if (_sending)
        {
            if (now < Line.QuietSince)
            {
                return Line.QuietSince;
            }

            _sending = false;
            port.RequestToSend?.Invoke(false);
        }

        if (_giveUpAt != Time.Never)
        {
            if (now < Time.Earlier(_giveUpAt, Line.TimeOutAt))
            {
                return Time.Earlier(_giveUpAt, Line.TimeOutAt);
            }

            // The clients are polled again first, since the outcome may have changed what is due.
            EndAttempt(null);
            return now;
        }

        long dueAt = _asking != null ? now : Time.Never;
        foreach (LoopClient client in Clients)
        {
            dueAt = Time.Earlier(dueAt, client.DueAt);
        }

        long sendAt = dueAt > now ? dueAt : Line.FreeAt(now);
        return sendAt > now ? sendAt : Send(now);
    }

    private long Send(long now)
    {
        if (_asking == null)
        {
            do
            {
                _turn = (_turn + 1) % Clients.Length;
            }
            while (Clients[_turn].DueAt > now);

            _asking = Clients[_turn];
            _asking.Ask(this);
            _request.Buffer[DataAt - 1] = (byte)(_request.Length - DataAt);
            int check = 0;
            for (int at = _preambles; at < _request.Length; at++)
            {
                check ^= _request.Buffer[at];
            }

            _request.Byte(check);
        }

        Counts[Requests]++;
        foreach (LoopClient client in Clients)
        {
            client.OnSent(_address);
        }

        _attemptsLeft--;
        _sending = true;
        Line.OnWritten(_request.Length, isRequest: true, now);
        _giveUpAt = Line.QuietSince + (LongestWait * Line.CharacterTime);
        port.RequestToSend?.Invoke(true);
        _modem.Write(_request.Buffer, 0, _request.Length);
        return Line.QuietSince;
    }

    private void OnFrame(bool isLast, long now)
    {
        byte[] frame = _reader.Frame;
        int type = frame[0] & WiredFrameReader.TypeMask;
        bool ourAddress = (frame[1] & WiredFrameReader.PrimaryMaster) != 0 == Line.IsPrimary;
        bool awaiting = _giveUpAt != Time.Never, answered = false;
        if (_reader.Errors == 0 && type == WiredFrameReader.Request)
        {
            // Some modems echo what they send.
            if (ourAddress && awaiting)
            {
                return;
            }

            Line.OnFrame(type, frame[1], isLast);
            Counts[OthersRequests]++;
            TwinHeardAt = ourAddress ? now : TwinHeardAt;
        }
        else if (_reader.Errors == 0 && _reader.Count >= 2 && !_reader.HasExpansion)
        {
            // A search goes to the long address 0, and is answered from the instrument's own.
            answered = awaiting && ourAddress && type == WiredFrameReader.Response
                && _reader.Command == _request.Buffer[DataAt - 2]
                && (_address == 0 || _address == _reader.Address + (_reader.IsLong ? 0 : Short));
            Counts[type == WiredFrameReader.Burst ? Bursts : answered ? Responses : OthersResponses]++;
            Line.OnFrame(type, frame[1], isLast);
            foreach (LoopClient client in Clients)
            {
                client.OnHeard(_reader, answered);
            }
        }

        // What the UART hands over while we still send was on the line before.
        if (awaiting && (answered || !_sending))
        {
            EndAttempt(answered ? _reader : null);
        }
    }

    // An instrument that saw a damaged request says so. The last such answer is the outcome.
    private void EndAttempt(WiredFrameReader? response)
    {
        _giveUpAt = Time.Never;
        if (_attemptsLeft == 0 || (response != null && response.Frame[response.DataAt] < CommunicationError))
        {
            LoopClient client = _asking!;
            _asking = null;
            client.OnDone(response);
        }
    }
}
