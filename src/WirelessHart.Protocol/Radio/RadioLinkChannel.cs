using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Radio;

/// <summary>
/// One end of the radio link's reliable delivery: one message of records is in flight at a time, repeated until the
/// other end's alternating bit acknowledges it.
/// </summary>
internal sealed class RadioLinkChannel(IUart uart, ICrc32 crc, long retryInterval)
{
    private const int SequenceBit = 0x01;
    private const int ExpectedBit = 0x02;
    private const int MaxControlPayload = 5;
    private const int BareLength = RadioLinkEncoder.BareLength;

    /// <summary>The message being filled, or in flight.</summary>
    public readonly ByteWriter Outgoing = new(RadioLink.MaxMessage) { Length = RadioLink.HeaderLength };

    /// <summary>When the message in flight is next repeated.</summary>
    public long RetryAt = Time.Never;

    /// <summary>How often the message in flight has been repeated.</summary>
    public int Retries;

    private readonly ByteWriter _control = new(RadioLink.HeaderLength + MaxControlPayload + RadioLink.ChecksumLength);
    private readonly byte[] _acknowledgements = RadioLinkEncoder.BuildAcknowledgements(crc);
    private int _bits;
    private bool _owesAcknowledgement;
    private int _recordStart;

    /// <summary>Whether records may be added.</summary>
    public bool IsFree => RetryAt == Time.Never;

    public void Reset()
    {
        _bits = 0;
        _owesAcknowledgement = false;
        Release();
    }

    /// <summary>Starts a record if a body of this length fits. <see cref="EndRecord"/> follows the body.</summary>
    public bool BeginRecord(RecordType type, int longestBody)
    {
        ByteWriter message = Outgoing;
        int at = message.Length;
        if (at + RadioLink.RecordHeaderLength + longestBody > RadioLink.HeaderLength + RadioLink.MaxPayload)
        {
            return false;
        }

        message.Buffer[at] = (byte)type;
        message.Length = _recordStart = at + RadioLink.RecordHeaderLength;
        return true;
    }

    /// <summary>Adds a record of a known length. Returns where to write its body, or −1 if it does not fit.</summary>
    public int AddRecord(RecordType type, int length)
    {
        ByteWriter message = Outgoing;
        int at = message.Length + RadioLink.RecordHeaderLength;
        if (at + length > RadioLink.HeaderLength + RadioLink.MaxPayload)
        {
            return -1;
        }

        message.Buffer[at - 2] = (byte)type;
        message.Buffer[at - 1] = (byte)length;
        message.Length = at + length;
        return at;
    }

    public void EndRecord() => Outgoing.Buffer[_recordStart - 1] = (byte)(Outgoing.Length - _recordStart);

    /// <summary>Takes in a Records message. Returns true if it holds records that have not been seen before.</summary>
    public bool Accept(RadioLinkDecoder message)
    {
        int control = message.Buffer[1], bits = _bits;
        if ((((control >> 1) ^ bits) & SequenceBit) != 0 && RetryAt != Time.Never)
        {
            _bits = bits ^= SequenceBit;
            Release();
        }

        if (message.PayloadLength == 0)
        {
            return false;
        }

        _owesAcknowledgement = true;
        if (((control ^ (bits >> 1)) & SequenceBit) != 0)
        {
            return false;
        }

        _bits = bits ^ ExpectedBit;
        return true;
    }

    /// <summary>Sends whatever is due: new records, a repeat, or a bare acknowledgement.</summary>
    public void Flush(long now)
    {
        if (RetryAt == Time.Never ? Outgoing.Length > RadioLink.HeaderLength : now >= RetryAt)
        {
            if (RetryAt != Time.Never)
            {
                Retries++;
            }

            RetryAt = now + retryInterval;
            _owesAcknowledgement = false;
            Write(Outgoing, _bits);
        }
        else if (_owesAcknowledgement)
        {
            _owesAcknowledgement = false;
            uart.Write(_acknowledgements, _bits * BareLength, BareLength);
        }
    }

    /// <summary>Returns the writer for the payload of an Open, Opened or Closed message.</summary>
    public ByteWriter BeginControl()
    {
        _control.Length = RadioLink.HeaderLength;
        return _control;
    }

    public void SendControl(MessageKind kind) => Write(_control, (int)kind << 4);

    private void Release()
    {
        RetryAt = Time.Never;
        Retries = 0;
        Outgoing.Length = RadioLink.HeaderLength;
    }

    private void Write(ByteWriter message, int control)
    {
        RadioLinkEncoder.Seal(message.Buffer, message.Length, control, crc);
        uart.Write(message.Buffer, 0, message.Length + RadioLink.ChecksumLength);
    }
}
