using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Simulation.Engine;

/// <summary>The radio tests of the serial API (Serial API Guide 5.16 to 5.19).</summary>
internal sealed class RadioTester(MeteredRadio radio, ModuleLink link) : IRadioListener
{
    public const int TransmitFixedLength = 9;
    public const int ReceiveLength = 4;

    private const int Modulation = 1;
    private const int Wave = 2;
    private const int PacketsWithCca = 3;
    private const int EnergyDetect = 1;
    private const int LastChannel = 15;

    private readonly byte[] _packet = new byte[Dlpdu.MaxLength];
    private readonly byte[] _sequence = new byte[3 * RadioLink.MaxTestSequence];
    private int _sequenceLength;
    private int _step;
    private int _repeatsLeft;
    private int _channels;
    private int _power;
    private int _ccaMode;
    private bool _withStation;
    private int _station;
    private int _packetNumber;
    private int _shuffle;
    private long _receiveUntil;

    public bool IsRunning { get; private set; }

    public int Good { get; private set; }

    public int Failed { get; private set; }

    public void Stop() => IsRunning = false;

    /// <summary>Takes the body of a TestTransmit record. Returns false if it is out of range.</summary>
    public bool StartTransmitting(byte[] body, int offset, int length, long now)
    {
        int type = body[offset], channels = Bytes.ReadUInt16(body, offset + 1), steps = body[offset + 8];
        bool continuous = type is Modulation or Wave;
        if (type > PacketsWithCca || channels == 0 || steps > RadioLink.MaxTestSequence || (steps == 0 && !continuous)
            || length < TransmitFixedLength + (3 * steps)
            || Enumerable.Range(0, steps)
            .Any(step => body[offset + TransmitFixedLength + (3 * step)] is < 2 or > Dlpdu.MaxLength))
        {
            return false;
        }

        radio.Abort(now);
        IsRunning = true;
        _channels = channels;
        _repeatsLeft = Bytes.ReadUInt16(body, offset + 3);
        _power = (sbyte)body[offset + 5];
        _withStation = body[offset + 6] != 0;
        _station = body[offset + 7];
        _ccaMode = type == PacketsWithCca ? EnergyDetect : 0;
        _sequenceLength = steps;
        _step = _packetNumber = _shuffle = 0;
        Array.Copy(body, offset + TransmitFixedLength, _sequence, 0, 3 * steps);
        if (continuous)
        {
            radio.Carrier(Hopping.Nth(channels, 0), _power, type == Modulation, now);
        }
        else
        {
            SendPacket(now + MeteredRadio.Lead);
        }

        return true;
    }

    /// <summary>Takes the body of a TestReceive record. Returns false if there is no such channel.</summary>
    public bool StartReceiving(byte[] body, int offset, long now)
    {
        if (body[offset] > LastChannel)
        {
            return false;
        }

        radio.Abort(now);
        IsRunning = true;
        _channels = 1 << body[offset];
        _receiveUntil = now + (Bytes.ReadUInt16(body, offset + 1) * Time.Second);
        _station = body[offset + 3];
        Good = Failed = 0;
        OnSilence(now);
        return true;
    }

    public void OnTransmitted(bool channelBusy, long now)
    {
        // Twice the lead, so that a receiver has time to start listening again.
        long next = now + Math.Max(2 * MeteredRadio.Lead, Bytes.ReadUInt16(_sequence, (3 * _step) + 1));
        _step = (_step + 1) % _sequenceLength;
        if (_step == 0 && _repeatsLeft > 0 && --_repeatsLeft == 0)
        {
            Finish();
        }
        else
        {
            SendPacket(next);
        }
    }

    public void OnReceived(byte[] frame, int length, bool crcOk, long start, int rsl, long now)
    {
        if (!crcOk)
        {
            Failed = Math.Min(Failed + 1, ushort.MaxValue);
        }
        else if (_station == 0 || (length > 0 && frame[0] == _station))
        {
            Good = Math.Min(Good + 1, ushort.MaxValue);
        }

        OnSilence(now);
    }

    public void OnSilence(long now)
    {
        if (now + MeteredRadio.Lead < _receiveUntil)
        {
            radio.Listen(now + MeteredRadio.Lead, _receiveUntil, Hopping.Nth(_channels, 0));
        }
        else
        {
            Finish();
        }
    }

    private void SendPacket(long at)
    {
        int header = _withStation ? 3 : 2;
        _packet[0] = (byte)_station;
        Bytes.WriteUInt16(_packet, header - 2, _packetNumber++);
        for (int index = header; index < _packet.Length; index++)
        {
            _packet[index] = (byte)(index - header);
        }

        _shuffle = ((_shuffle * 25173) + 13849) & 0xFFFF;
        radio.Transmit(
            at, Hopping.Channel(_channels, _shuffle >> 8, 0), _power, _ccaMode, _packet, _sequence[3 * _step]);
    }

    private void Finish()
    {
        IsRunning = false;
        if (link.HasReserve)
        {
            link.BeginRecord(RecordType.TestDone).UInt16(Good).UInt16(Failed);
            link.EndRecord();
        }
    }
}
