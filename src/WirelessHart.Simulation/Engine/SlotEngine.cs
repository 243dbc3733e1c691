using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Simulation.Engine;

/// <summary>
/// The radio module's firmware, modelled in C#: it obeys the host's records and wakes for the slots that need the
/// radio. boards/nrf52840-radio/protocol.md specifies its behaviour.
/// </summary>
internal sealed class SlotEngine : ISlotEngine
{
    // A slot is given up if the engine wakes later than this, since the radio could no longer be ready in time.
    private const int LatestWake = SlotTiming.RxOffset - MeteredRadio.Lead;

    private readonly SlotClock _clock = new();
    private readonly CellSchedule _schedule = new();
    private readonly ChannelSearch _search = new();
    private readonly MeteredRadio _radio;
    private readonly ModuleLink _link;
    private readonly LinkSecurity _security;
    private readonly SlotExchange _exchange;
    private readonly RadioTester _tester;

    private bool _synchronised;
    private bool _planned;
    private long _nextSlot = Time.Never;
    private long _firstFreeSlot;
    private long _restUntil;
    private bool _statusWanted;

    public SlotEngine(ITransceiver transceiver, IUart uart, IAes aes, ICrc32 crc)
    {
        _radio = new MeteredRadio(transceiver);
        _link = new ModuleLink(uart, crc, OnOpened, OnRecord);
        _security = new LinkSecurity(aes);
        _exchange = new SlotExchange(_radio, _link, _clock, _schedule, _security);
        _tester = new RadioTester(_radio, _link);
    }

    private IRadioListener RadioUser => !_synchronised && _tester.IsRunning ? _tester : _exchange;

    public void OnLinkBytes(byte[] bytes, int offset, int count, long now) => _link.Receive(bytes, offset, count, now);

    public void OnTransmitted(bool channelBusy, long now)
    {
        _radio.Finish(now);
        RadioUser.OnTransmitted(channelBusy, now);
    }

    public void OnReceived(byte[] frame, int length, bool crcOk, long start, int rsl, long now)
    {
        _radio.Finish(now);
        RadioUser.OnReceived(frame, length, crcOk, start, rsl, now);
    }

    public void OnSilence(long now)
    {
        _radio.Finish(now);
        RadioUser.OnSilence(now);
    }

    public long Poll(long now)
    {
        long wake = _radio.IsBusy ? Time.Never : _synchronised ? RunSlots(now) : RunSearch(now);
        if (_statusWanted && _link.HasRoom)
        {
            ReportStatus(now);
        }

        return Math.Min(wake, _link.Poll(now));
    }

    private long RunSearch(long now)
    {
        if (!_search.IsOn)
        {
            return Time.Never;
        }

        (long from, long until, int channel) = _search.NextWindow(now + MeteredRadio.Lead);
        if (from > now + MeteredRadio.Lead)
        {
            return from - MeteredRadio.Lead;
        }

        _exchange.Search(from, until, channel);
        return Time.Never;
    }

    private long RunSlots(long now)
    {
        while (!_radio.IsBusy)
        {
            if (!_planned)
            {
                long from = Math.Max(_firstFreeSlot, _clock.FirstFrom(now - LatestWake));
                _nextSlot = _search.IsOn ? from : _schedule.NextBusySlot(from);
                _planned = true;
            }

            long start = _nextSlot == Time.Never ? Time.Never : _clock.StartOf(_nextSlot);
            if (now < start)
            {
                return start;
            }

            _planned = false;
            _firstFreeSlot = _nextSlot + 1;
            if (now - start <= LatestWake)
            {
                BeginSlot(_nextSlot);
            }
        }

        return Time.Never;
    }

    private void BeginSlot(long asn)
    {
        _security.BeginSlot(asn);
        EngineSettings settings = _exchange.Settings;
        if (!_schedule.Choose(asn, asn >= _restUntil && _link.HasRoom, out Cell cell, out ArmedFrame? frame))
        {
            if (_search.IsOn)
            {
                _exchange.Listen(asn, cell, _search.ChannelIn(asn), searching: true);
            }
        }
        else if (frame == null)
        {
            _exchange.Listen(asn, cell, Hopping.Channel(settings.ChannelMap, asn, cell.ChannelOffset), _search.IsOn);
        }
        else if (_exchange.Send(asn, cell, frame))
        {
            _restUntil = asn + 1 + settings.RestSlots;
        }
    }

    private void OnOpened(long now)
    {
        _radio.Abort(now);
        _tester.Stop();
        _search.Stop();
        _schedule.Clear();
        _security.Clear();
        _exchange.Clear();
        _synchronised = _statusWanted = false;
    }

    private bool OnRecord(RecordType type, byte[] body, int offset, int length, long now)
    {
        switch (type)
        {
            case RecordType.Configure when length >= EngineSettings.Length
                && EngineSettings.Parse(body, offset) is { } settings:
                _exchange.Settings = settings;
                return true;
            case RecordType.NetworkKey when length >= Ccm.KeyLength + 5:
                _security.SetNetworkKey(body, offset, Bytes.Read(body, offset + Ccm.KeyLength, 5));
                return true;
            case RecordType.Search when length >= ChannelSearch.RecordLength && !_tester.IsRunning
                && _search.Load(body, offset, now):
                if (!_synchronised)
                {
                    _radio.Abort(now);
                }

                _planned = false;
                return true;
            case RecordType.Synchronise when length >= 9 && !_tester.IsRunning:
                long frameStart = now - (uint)((int)now - Bytes.ReadInt32(body, offset + 5));
                SetClock(Bytes.Read(body, offset, 5), frameStart - SlotTiming.TxOffset, now);
                return true;
            case RecordType.StartNetwork when length >= 5 && !_tester.IsRunning:
                SetClock(Bytes.Read(body, offset, 5), now, now);
                return true;
            case RecordType.Cell when length >= 11:
                _planned = false;
                return _schedule.SetCell(body, offset);
            case RecordType.TimeSources when length <= 2 * RadioLink.MaxTimeSources:
                _exchange.SetTimeSources(body, offset, length / 2);
                return true;
            case RecordType.Admission when length >= 8:
                _exchange.SetAdmission(body, offset);
                return true;
            case RecordType.Arm when length >= RadioLink.ArmFixedLength:
                _planned = false;
                return _schedule.Arm(body, offset, length);
            case RecordType.Cancel when length >= 2:
                if (_schedule.Find(Bytes.ReadUInt16(body, offset)) is { } frame)
                {
                    _schedule.Disarm(frame);
                }

                return true;
            case RecordType.BackOff when length >= 3:
                _schedule.BackOff(Bytes.ReadUInt16(body, offset), body[offset + 2]);
                return true;
            case RecordType.ReadStatus:
                _statusWanted = true;
                return true;
            case RecordType.TestTransmit when length >= RadioTester.TransmitFixedLength && !_synchronised
                && !_search.IsOn:
                return _tester.StartTransmitting(body, offset, length, now);
            case RecordType.TestReceive when length >= RadioTester.ReceiveLength && !_synchronised && !_search.IsOn:
                return _tester.StartReceiving(body, offset, now);
            default:
                return false;
        }
    }

    private void SetClock(long asn, long slotStart, long now)
    {
        _radio.Abort(now);
        _clock.Set(asn, slotStart);
        _schedule.Rewind();
        _synchronised = true;
        _planned = false;
        _firstFreeSlot = _restUntil = 0;
    }

    private void ReportStatus(long now)
    {
        static int Saturate(int count) => Math.Min(count, ushort.MaxValue);

        long asn = _synchronised ? Math.Max(0, _clock.FirstFrom(now + 1) - 1) : 0;
        long offset = _synchronised ? Math.Clamp(now - _clock.StartOf(asn), 0, Time.Slot - 1) : 0;
        _link.BeginRecord(RecordType.Status).Byte(_synchronised ? 1 : 0).Integer(asn, 5).UInt16((int)offset)
            .Int32(_synchronised ? _clock.Drift : 0).UInt16(_radio.Temperature).Integer(_radio.TransmitTime, 5)
            .Integer(_radio.ReceiveTime, 5)
            .UInt16(Saturate(_radio.CrcErrors)).UInt16(Saturate(_radio.MicErrors)).UInt16(Saturate(_radio.Malformed))
            .UInt16(Saturate(_link.TakeErrors())).UInt16(_tester.Good).UInt16(_tester.Failed);
        _link.EndRecord();
        _radio.ClearCounters();
        _statusWanted = false;
    }
}
