using WirelessHart.Client;
using WirelessHart.Device.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device;

/// <summary>Runs an instrument on a sensor processor, beside a mote that speaks the SmartMesh serial API.</summary>
/// <remarks>
/// Pass it what the mote sends with <see cref="OnBytes"/>, and call <see cref="Poll"/> after that, after acting on the
/// instrument, and at the time it last returned. It has the mote join after each of its resets, provided that the mote
/// has a join key and no technician has forbidden it with command 771. Either end may restart without the other.
/// </remarks>
public sealed class SensorHost : INetworkPort
{
    /// <summary>
    /// The service that carries burst messages. The next carries events, and service 3 block transfer if the instrument
    /// has that. All others are yours.
    /// </summary>
    public const int BurstService = 0;

    private const long ProbeInterval = 5 * Time.Second;

    private readonly FieldDevice _device;
    private readonly Completed _onDone;
    private readonly Completed _onPublished;
    private readonly Completed _onReplied;
    private long _probeAt;
    private bool _joinDue;
    private bool _publishing;
    private bool _forwarding;

    /// <summary>Loads the instrument's configuration. Nothing is sent before the first poll.</summary>
    /// <param name="device">An instrument that has no other host.</param>
    /// <param name="mote">The line to the mote.</param>
    /// <param name="storage">The sensor processor's flash.</param>
    /// <param name="crc">The checksum of stored files, if the platform has a quicker one than managed code.</param>
    public SensorHost(FieldDevice device, IUart mote, IStorage storage, ICrc32? crc = null)
    {
        _device = device;
        _onDone = OnDone;
        _onPublished = OnPublished;
        _onReplied = OnReplied;
        Mote = new MoteClient(mote);
        Mote.EventsReceived += (events, state, _) => OnEvents(events, state);
        Mote.Suspended += _ => OnEvents(MoteEvents.None, MoteState.Suspended);
        Mote.ServiceChanged += OnServiceChanged;
        Mote.PacketReceived += packet => device.Responder.OnPacket(
            packet.Source, packet.Transport, packet.Payload, 0, packet.Payload.Length, MoteClient.MaxPayload);
        device.Start(storage, crc ?? new ManagedCrc32(), this);
    }

    /// <summary>
    /// The mote, for its state and for requests of your own. Those made before the first poll, such as storing a join
    /// key, precede the join. Leave polling it to the host.
    /// </summary>
    public MoteClient Mote { get; }

    /// <summary>Takes bytes from the mote, in pieces of any size.</summary>
    public void OnBytes(byte[] buffer, int offset, int count, long now)
    {
        _device.Advance(now);
        Mote.OnBytes(buffer, offset, count, now);
    }

    /// <summary>Does what is due, and returns when to call again: microseconds, or <see cref="Time.Never"/>.</summary>
    public long Poll(long now)
    {
        if (now >= _probeAt)
        {
            _probeAt = Time.Never;
            Mote.GetStatus(OnProbed);
        }

        long deadline;
        do
        {
            // In this order, so that the mote has the identity before it joins.
            deadline = _device.Poll(now);
            if (_joinDue && Mote.State == MoteState.Idle && _device.Liaison.MayJoin)
            {
                Mote.Join(_onDone);
            }

            _joinDue = false;
            deadline = Time.Earlier(deadline, Mote.Poll(now));
        }
        while (_device.Stirred);

        return Time.Earlier(deadline, _probeAt);
    }

    bool INetworkPort.Publish(ApplicationDomain domain, ByteWriter payload)
    {
        if (_publishing)
        {
            return false;
        }

        _publishing = true;
        Mote.Send(Nickname.Gateway, ServiceOf(domain), domain, SendPriority.Medium, payload.Buffer, 0, payload.Length,
            _onPublished);
        return true;
    }

    void INetworkPort.Reply(int peer, int transport, ByteWriter payload) =>
        Mote.Answer(peer, transport, payload.Buffer, 0, payload.Length, _onReplied);

    void INetworkPort.RequestBandwidth(ApplicationDomain domain, int period) =>
        Mote.RequestService(ServiceOf(domain), period, (code, _) => OnRequested(domain, period, code), domain,
            _device.Publisher.For(domain)!.Directions);

    bool INetworkPort.Forward(byte[] request, int offset, int count)
    {
        if (_forwarding)
        {
            return false;
        }

        // No wireless command has more data than a packet holds, and a device ignores what it does not expect.
        const int Header = CommandReader.HeaderLength;
        byte[] command = Bytes.Slice(request, offset, count < MoteClient.MaxPayload ? count : MoteClient.MaxPayload);
        command[Header - 1] = (byte)(command.Length - Header);
        _forwarding = true;
        Mote.HartPayload(command, (code, response) =>
        {
            _forwarding = false;
            OnDone(code);
            if (code == ResponseCode.InvalidValue)
            {
                response = [command[0], command[1], 1, HartCode.NotImplemented];
            }

            _device.Liaison.OnForwarded(response, 0, response.Length);
        });
        return true;
    }

    void INetworkPort.SetIdentity(byte[] identity) => Mote.SetDeviceInfo(
        Bytes.Slice(identity, 0, ApiLimits.IdentityLength),
        Bytes.Slice(identity, ApiLimits.IdentityLength, ApiLimits.LongTagLength),
        _onDone);

    void INetworkPort.SetStatus(int status, int extendedStatus) =>
        Mote.SetDeviceStatus(status, extendedStatus, _onDone);

    void INetworkPort.SetBatteryLife(int days) => Mote.SetBatteryLife(days, PowerStatus.Nominal, _onDone);

    void INetworkPort.SetAccess(bool writeProtected, int lockCode, int lockingMaster)
    {
        Mote.SetWriteProtect(writeProtected, _onDone);
        Mote.SetLock((LockMode)lockCode, lockingMaster, _onDone);
    }

    void INetworkPort.ReadTime() => Mote.GetTime((code, time) =>
    {
        OnDone(code);

        // A mote that was never given the date counts from 1970 at the network's start.
        long utc = time == null ? 0 : (time.UtcSeconds * Time.Second) + time.UtcMicroseconds;
        if (time != null && utc - (time.Asn * Time.Slot) > Time.Second)
        {
            _device.Clock.Follow(utc);
        }
    });

    // A mote in a network resets when it has left in good order. One that is in none refuses to disconnect.
    void INetworkPort.Reset() => Mote.Disconnect(code =>
    {
        if (code != ResponseCode.Ok)
        {
            Mote.Reset(_onDone);
        }
    });

    private static int ServiceOf(ApplicationDomain domain) => BurstService + (int)domain;

    // A mote that has not answered may since have missed anything, or restarted unheard.
    private void OnDone(ResponseCode code)
    {
        if (code == ResponseCode.NoResponse)
        {
            _probeAt = Time.Earlier(_probeAt, _device.Now + ProbeInterval);
            _device.SetJoined(false);
        }
    }

    private void OnProbed(ResponseCode code, MoteStatus? status)
    {
        if (status == null)
        {
            OnDone(ResponseCode.NoResponse);
        }
        else
        {
            OnEvents(MoteEvents.Boot, status.State);
        }
    }

    private void OnEvents(MoteEvents events, MoteState state)
    {
        _joinDue |= (events & MoteEvents.Boot) != 0;
        _device.Liaison.OnEvents(events, state == MoteState.Operational);

        // The mote carries out command 771 from the air by itself, so the instrument asks what became of the join mode.
        if ((events & MoteEvents.ConfigurationChanged) != 0 && state is MoteState.Connected or MoteState.Operational)
        {
            Mote.HartPayload(
                new ByteWriter(CommandReader.HeaderLength).UInt16(CommandNumber.ReadJoinMode).Byte(0).Buffer,
                (_, response) => _device.Liaison.FollowJoinMode(response, 0, response.Length));
        }
    }

    private void OnPublished(ResponseCode code)
    {
        _publishing = false;
        _device.Publisher.OnSent(code == ResponseCode.Ok);
        OnDone(code);
    }

    private void OnReplied(ResponseCode code)
    {
        if (code == ResponseCode.NoResources)
        {
            _device.Responder.OnRefused();
        }

        OnDone(code);
    }

    private void OnRequested(ApplicationDomain domain, int period, ResponseCode code)
    {
        OnDone(code);
        if (period != 0 && code != ResponseCode.Ok)
        {
            _device.Publisher.OnRequestRefused(domain);
        }
        else if (period != 0)
        {
            // A mote that has the service from before this processor's restart may have nothing to indicate.
            Mote.GetService(ServiceOf(domain), (_, service) =>
            {
                if (service is { State: ServiceState.Active } && service.Milliseconds == period)
                {
                    OnServiceChanged(ServiceEvent.Updated, HartCode.Success, service);
                }
            });
        }
    }

    private void OnServiceChanged(ServiceEvent change, int managerCode, Service service)
    {
        if (service.Id <= ServiceOf(ApplicationDomain.BlockTransfer) && change != ServiceEvent.Delayed
            && !service.IsPending)
        {
            bool active = change != ServiceEvent.Deleted && service.State == ServiceState.Active;
            _device.Publisher.OnBandwidth(
                (ApplicationDomain)(service.Id - BurstService), active ? (int)service.Milliseconds : 0);
        }
    }
}
