using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device;

/// <summary>Runs an instrument in simulated time, as its mote, a generous manager and its masters.</summary>
internal sealed class TestHost : INetworkPort
{
    /// <summary>The nickname of a second master.</summary>
    public const int Handheld = 1;

    private const int CodeAt = Tpdu.StatusLength + CommandReader.HeaderLength;
    private const long Tick = 100 * Time.Millisecond;

    public readonly FieldDevice Device;
    public readonly DeviceCommands? Commands;
    public readonly Descriptions? Descriptions;
    public readonly IStorage Storage;

    /// <summary>Why the handler of the last command failed, if it did.</summary>
    public Exception? Fault;

    private readonly DeviceAction? _meanwhile;
    private long _now;
    private byte[] _reply = [];

    public TestHost(InstrumentFactory create, IStorage storage, DeviceAction? meanwhile)
    {
        Device = create() ?? throw new ArgumentException("The factory returned no instrument.");
        Storage = storage;
        _meanwhile = meanwhile;
        foreach (DeviceFeature feature in Device.Core.Features)
        {
            Commands ??= feature as DeviceCommands;
            Descriptions ??= feature as Descriptions;
        }

        if (Commands != null)
        {
            Commands.Faulted += (_, fault) => Fault = fault;
        }

        Device.Start(storage, new ManagedCrc32(), this);
        Device.Advance(_now);

        // The switch that the factory may have read is not part of the test.
        Device.WriteProtected = false;
        Device.SetJoined(true);
        Wait(Tick);
    }

    public DeviceVariable[] Variables => Device.Core.Variables.Declared;

    /// <summary>As command 0 tells it.</summary>
    public int ChangeCounter => Bytes.ReadUInt16(Ask(0, []), 15);

    /// <summary>Returns the response code and the data, after waiting for a response that is delayed.</summary>
    public byte[] Ask(int command, byte[] data, int source = Nickname.Gateway, int room = Packets.MostPayload)
    {
        byte[] request = new ByteWriter(CodeAt + data.Length)
            .UInt16(0).UInt16(command).Byte(data.Length).Copy(data).Buffer;
        Fault = null;
        for (long pause = Tick; ; pause = Time.Earlier(2 * pause, 60 * Time.Second))
        {
            Device.Responder.OnPacket(source, Tpdu.Acknowledged, request, 0, request.Length, room);
            byte[] answer = Bytes.Slice(_reply, CodeAt, _reply.Length - CodeAt);
            if (answer[0] is not (HartCode.DelayedResponseInitiated or HartCode.DelayedResponseRunning))
            {
                Wait(0);
                return answer;
            }

            Wait(pause);
        }
    }

    public void Wait(long duration)
    {
        long end = _now + duration, tickAt = _meanwhile == null ? Time.Never : _now + Tick;
        for (long deadline = Device.Poll(_now); _now < end; deadline = Device.Poll(_now))
        {
            _now = Time.Earlier(Time.Earlier(deadline, tickAt), end);
            if (_now == tickAt)
            {
                tickAt += Tick;
                _meanwhile!();
            }
        }
    }

    void INetworkPort.Reply(int peer, int transport, ByteWriter payload) => _reply = payload.ToArray();

    void INetworkPort.RequestBandwidth(ApplicationDomain domain, int period)
    {
        if (period != 0)
        {
            Device.Publisher.OnBandwidth(domain, period);
        }
    }

    // There is no mote, so what the instrument hands it goes nowhere.
    bool INetworkPort.Publish(ApplicationDomain domain, ByteWriter payload) => true;

    bool INetworkPort.Forward(byte[] request, int offset, int count) => false;

    void INetworkPort.SetIdentity(byte[] identity)
    {
    }

    void INetworkPort.SetStatus(int status, int extendedStatus)
    {
    }

    void INetworkPort.SetBatteryLife(int days)
    {
    }

    void INetworkPort.ReadTime()
    {
    }

    void INetworkPort.SetAccess(bool writeProtected, int lockCode, int lockingMaster)
    {
    }

    void INetworkPort.Reset()
    {
    }
}
