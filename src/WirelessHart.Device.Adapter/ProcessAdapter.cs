using System;
using WirelessHart.Device.Adapter;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// Makes a field device a process adapter (SPEC-085 6.2.2.3), which puts up to eight wired HART instruments on the
/// mesh. It is a master on the loop of its maintenance port, and a slave there too, at polling address 15.
/// </summary>
/// <remarks>Give the device both features, and pass what the modem receives to this one alone.</remarks>
/// <param name="port">The maintenance port, whose modem is on the loop.</param>
public sealed class ProcessAdapter(MaintenancePort port) : DeviceFeature
{
    private const int FactoryPollingAddress = 15;
    private const int DuplicateId = 8;
    private const int InvalidCard = 21;
    private const int InvalidChannel = 22;
    private const int LeastRetries = 2;
    private const int MostRetries = 5;
    private const long TwinRemembered = 60 * Time.Second;

    private const int MasterModeAt = 0;
    private const int RetriesAt = 1;

    private readonly LoopMaster _master = new(port);
    private readonly byte[] _settings = [1, 3];
    private Roster _roster = null!;
    private Relay _relay = null!;
    private Outbox _outbox = null!;
    private InstrumentBursts _bursts = null!;
    private InstrumentEvents _events = null!;
    private MessageMap _map = null!;

    // The masters that have not read the list since it changed.
    private int _listChanged;

    /// <summary>
    /// The update period, in microseconds, at which an instrument that no burst message is mapped to has its dynamic
    /// variables published; 60 s unless set. With 0, publishing waits until a host has mapped a message.
    /// </summary>
    public long NewInstrumentPeriod { get; init; } = 60 * Time.Second;

    /// <summary>How many instruments are in the live list.</summary>
    public int Instruments => _roster.Count;

    internal override ushort[] Commands =>
    [
        74, 0, 8, Reads,
        75, 3, 0, Acts,
        77, Relay.FrameAt + 4, 0, Acts,
        84, 2, 48, Reads,
        85, 2, 12, Reads,
        86, 2, 8, Reads,
        87, 1, 1, Configures,
        88, 1, 1, Configures,
        94, 0, 16, Reads,
        101, 1, 3, Reads,
        102, 3, 3, Configures,
    ];

    /// <summary>Takes bytes from the loop. Poll the device's host afterwards.</summary>
    public void OnBytes(byte[] buffer, int offset, int count, long now)
    {
        Stir();
        Device.Advance(now);
        _master.OnBytes(buffer, offset, count, now);
        port.OnBytes(buffer, offset, count, now);
    }

    /// <summary>
    /// Takes each change of the modem's carrier detect. It is needed if the UART hands bytes over in batches, as an
    /// ESP32's does. Poll the device's host afterwards.
    /// </summary>
    /// <param name="present">Whether another device is sending.</param>
    /// <param name="since">When that changed, which may be a little before the last poll.</param>
    public void OnCarrier(bool present, long since)
    {
        Stir();
        _master.OnCarrier(present, since);
    }

    internal override void Attach()
    {
        if (NewInstrumentPeriod is not (0 or (>= Time.Second / 2 and <= 3600 * Time.Second)))
        {
            throw new ArgumentException("An instrument's update period is from 0.5 to 3,600 s.");
        }

        Device.Identity.PollingAddress = FactoryPollingAddress;
        Device.Configuration.Add(Section.IoSystem, _settings);
        _roster = new Roster(Device);
        _relay = new Relay(Device, _roster);
        _outbox = new Outbox(Device);
        _bursts = new InstrumentBursts(Device, _roster, _outbox);
        _events = new InstrumentEvents(Device, _roster, _outbox);
        Device.Add(_map = new MessageMap(_roster, _bursts, _events));
        _master.Clients = [_roster, _relay, _bursts, _events];
        port.Line = _master;
    }

    internal override bool HasSoundSettings() => _settings[MasterModeAt] <= 1
        && _settings[RetriesAt] is >= LeastRetries and <= MostRetries
        && _bursts.HasSoundSettings() && _events.HasSoundSettings();

    internal override void Apply()
    {
        _master.Line.IsPrimary = _settings[MasterModeAt] != 0;
        _master.Retries = _settings[RetriesAt];
    }

    internal override void Restart()
    {
        // These commands of every field device also concern the instruments.
        foreach (byte number in (byte[])[48, 103, 104, 105, 106, 107, 108, 109, 115, 116, 117, 118, 119])
        {
            Device.Dispatcher.HandOver(number, this);
        }

        for (int master = 0; master < Masters.Count; master++)
        {
            _relay.Flush(master);
        }

        _master.Line.QuietSince = Device.Now;
    }

    internal override long Poll(long now)
    {
        long deadline = Time.Earlier(_roster.Poll(now), _relay.Poll(now));
        if (_roster.Changed)
        {
            Review();
            return now;
        }

        deadline = Time.Earlier(deadline, _events.Poll(now));
        deadline = Time.Earlier(deadline, _outbox.Poll(now));
        _bursts.Poll();
        bool hasTwin = now < _master.TwinHeardAt + TwinRemembered;
        Device.Status.Set(StatusIndex.DuplicateMaster, hasTwin);
        deadline = Time.Earlier(deadline, hasTwin ? _master.TwinHeardAt + TwinRemembered : Time.Never);
        return deadline <= now ? now : Time.Earlier(deadline, _master.Poll(now));
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        switch (request.Number)
        {
            case 48:
                return ReadAdditionalStatus(request, response);
            case 74:
                OnListRead();
                return response.Byte(1).Byte(1).Byte(Roster.Capacity).UInt16(1 + _roster.Count).Byte(Relay.Capacity)
                    .Show(_settings, 0, 2);
            case Relay.PollSubDevice or Relay.SendToSubDevice:
                return Forward(request, response);
            case 84 or 86:
                return request.UInt16(0) > _roster.Count ? HartCode.InvalidSelection
                    : request.Number == 84 ? ReadSummary(request.UInt16(0), response)
                    : ReadCounts(request.UInt16(0), response);
            case 85:
                request.Echo(response, 2);
                foreach (int count in _master.Counts)
                {
                    response.UInt16(count);
                }

                return CheckChannel(request);
            case 87:
                return request.Byte(0) > 1
                    ? HartCode.InvalidSelection
                    : request.Keep(response, 0, _settings, MasterModeAt, 1);
            case 88:
                return request.Byte(0) > MostRetries ? HartCode.TooLarge
                    : request.Byte(0) < LeastRetries ? HartCode.TooSmall
                    : request.Keep(response, 0, _settings, RetriesAt, 1);
            case 94:
                bool overAir = Device.Master >= Masters.Gateway;
                response.Int32(Own(DeviceManagement.Requests))
                    .Int32(Own(DeviceManagement.Responses) + Own(DeviceManagement.Bursts))
                    .Int32(overAir ? _relay.Forwarded : 0).Int32(overAir ? _relay.Answered : 0);
                return HartCode.Success;
            case 106:
                _relay.Flush(Device.Master);
                Device.Delayed.Flush(Device.Master);
                return HartCode.Success;
            default:
                return _map.Handle(request, response);
        }
    }

    private static int CheckChannel(CommandReader request) =>
        request.Byte(0) != 0 ? InvalidCard : request.Byte(1) != 0 ? InvalidChannel : HartCode.Success;

    private void Stir()
    {
        if (Device?.Network == null || port.Device != Device)
        {
            throw new InvalidOperationException("The adapter and its port need one device, and the device a host.");
        }

        Device.Stirred = true;
    }

    private int Own(int kind) => Device.Management.CountOf(Device.Master, kind);

    private void Review()
    {
        bool adopted = false, duplicates = false;
        for (int place = 0; place < _roster.Count; place++)
        {
            adopted |= NewInstrumentPeriod != 0 && !Device.Access.WriteProtected && !Device.Access.IsLocked
                && _bursts.Adopt(_roster.Addresses[place], NewInstrumentPeriod);
            duplicates |= _roster.IsDuplicate(place);
        }

        if (adopted)
        {
            Device.Status.CountChange();
            Device.Commit();
        }

        _listChanged = Masters.All;
        ShowListChanged(Masters.Gateway);
        Device.Status.Set(StatusIndex.DuplicateSubDevices, duplicates);
        _bursts.Review(configured: false);
        _events.Review(configured: false);
        _roster.Changed = false;
    }

    // Each master has a bit of its own (SPEC-151 6.12.1). The gateway's is the one that raises events.
    private void ShowListChanged(int master) =>
        Device.Status.Set(StatusIndex.SubDeviceListChanged, (_listChanged & (1 << master)) != 0);

    private void OnListRead()
    {
        _listChanged &= ~(1 << Device.Master);
        ShowListChanged(Masters.Gateway);
    }

    private int ReadAdditionalStatus(CommandReader request, ByteWriter response)
    {
        ShowListChanged(Device.Master);
        int code = Device.Status.Handle(request, response);
        ShowListChanged(Masters.Gateway);
        return code;
    }

    private int ReadSummary(int index, ByteWriter response)
    {
        if (index <= 1)
        {
            OnListRead();
        }

        response.UInt16(index).UInt16(index == 0 ? (VariableCode.None << 8) | VariableCode.None : 0);
        if (index > 0)
        {
            _roster.WriteSummary(index - 1, response);
            return _roster.IsDuplicate(index - 1) ? DuplicateId : HartCode.Success;
        }

        var own = new ByteWriter(Packets.MostPayload);
        Device.Identity.WriteIdentity(own);
        Device.Identity.WriteLongTag(own);
        Roster.WriteSummary(own.Buffer, 0, response);
        return HartCode.Success;
    }

    private int ReadCounts(int index, ByteWriter response)
    {
        response.UInt16(index);
        if (index > 0)
        {
            _roster.WriteCounts(index - 1, response);
            return HartCode.Success;
        }

        response.UInt16(Own(DeviceManagement.Requests)).UInt16(Own(DeviceManagement.Responses))
            .UInt16(Own(DeviceManagement.Bursts));
        return HartCode.Success;
    }

    // A master on the loop reaches the instruments by itself (SPEC-151 7.43, 7.45).
    private int Forward(CommandReader request, ByteWriter response)
    {
        int code = Device.Master < Masters.Gateway ? HartCode.AccessRestricted : CheckChannel(request);
        if (code != HartCode.Success || request.Number == Relay.PollSubDevice)
        {
            return code != HartCode.Success ? code
                : request.Byte(2) > IdentityCommands.LastPollingAddress ? HartCode.InvalidSelection
                : _relay.Handle(request, 3, response);
        }

        int dataAt = Relay.DataAt(request), end = dataAt + (dataAt > request.Length ? 0 : request.Byte(dataAt - 1));
        if (end > request.Length)
        {
            return HartCode.TooFewDataBytes;
        }

        DeviceIdentity own = Device.Identity.Declared;
        long address = Relay.AddressIn(request.Buffer, request.Offset);
        if ((request.Byte(Relay.FrameAt) & ~WiredFrameReader.LongAddress) != WiredFrameReader.Request
            || end > LoopMaster.MostData || address == ((own.DeviceType & 0x3FFFL) << 24) + own.DeviceId)
        {
            return HartCode.InvalidSelection;
        }

        bool acknowledges = request.Byte(dataAt - 2) == CommandNumber.AcknowledgeEvent && end > dataAt
            && request.Byte(dataAt) < InstrumentEvents.Capacity && address != MappedSettings.Adapter
            && _events.Settings.Select(request.Byte(dataAt)).Address == address;
        return acknowledges
            ? AcknowledgeFor(address, request, dataAt, response)
            : _relay.Handle(request, end, response);
    }

    // An event was published as the instrument's own, so a host may send its acknowledgement there.
    private int AcknowledgeFor(long address, CommandReader request, int dataAt, ByteWriter response)
    {
        const int HeaderLength = 12;
        if (Device.ResponseRoom < HeaderLength)
        {
            return HartCode.PayloadTooLong;
        }

        int place = _roster.Find(address), start = response.Length + HeaderLength;
        response.UInt16(0).Byte(WiredFrameReader.LongAddress | WiredFrameReader.Response)
            .Copy(request.Buffer, request.Offset + Relay.FrameAt + 1, 6).UInt16(0)
            .Byte(place == Roster.None ? 0 : _roster.Status(place));
        response.Buffer[start - 2] = (byte)_events.Acknowledge(
            request.Buffer, request.Offset + dataAt, request.Byte(dataAt - 1), response,
            Device.ResponseRoom - HeaderLength);
        response.Buffer[start - 3] = (byte)(2 + response.Length - start);
        return HartCode.Success;
    }
}
