using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Bench;

/// <summary>
/// The application beside each of the bench's motes. Over the serial API alone it provisions the mote, joins, asks for
/// bandwidth and publishes, and does so again whenever the mote restarts.
/// </summary>
internal sealed class Sensor : ISensorApplication
{
    private const int ServiceId = 1;
    private const int AlwaysListening = 255;
    private const long RetryDelay = 10 * Time.Second;

    private readonly IUart _uart;
    private readonly SensorIdentity _identity;
    private readonly Scenario _scenario;
    private readonly long _period;
    private readonly Ledger _ledger;
    private readonly ByteWriter _payload = new(MoteClient.MaxPayload);
    private readonly Queue<int> _offered = new();
    private readonly Completed _onOffered;
    private MoteClient _client;
    private bool _provisioned;
    private bool _joinSent;
    private bool _serviceAsked;
    private long _now;
    private long _retryAt;
    private long _dueAt = Time.Never;
    private int _readings;

    public Sensor(IUart uart, SensorIdentity identity, Scenario scenario, long period, Ledger ledger)
    {
        (_uart, _identity, _scenario, _period, _ledger) = (uart, identity, scenario, period, ledger);
        _onOffered = OnOffered;
        _client = Connect();
    }

    /// <summary>Raised with a few words on what has happened, after <see cref="State"/> has followed it.</summary>
    public event Action<string>? Noted;

    public MoteState State => _client.State;

    /// <summary>Forgets the mote, as at power-on. Readings fall due from now on if they ever did before.</summary>
    public void Restart()
    {
        _client = Connect();
        _offered.Clear();
        _dueAt = _dueAt == Time.Never ? Time.Never : _period;
    }

    public void OnBytes(byte[] buffer, int offset, int count, long now) =>
        _client.OnBytes(buffer, offset, count, _now = now);

    public long Poll(long now)
    {
        _now = now;
        if (now >= _retryAt)
        {
            _retryAt = Time.Never;
            _joinSent = _serviceAsked = false;
            _client.GetStatus((code, _) => Expect("getParameter<moteStatus>", code, Advance));
        }

        for (; now >= _dueAt; _dueAt += _period)
        {
            Publish();
        }

        return Math.Min(_client.Poll(now), Math.Min(_retryAt, _dueAt));
    }

    private MoteClient Connect()
    {
        // If the Boot event does not come, the mote is asked.
        _retryAt = RetryDelay;
        _joinSent = _serviceAsked = false;
        var client = new MoteClient(_uart);
        client.EventsReceived += OnEvents;
        client.ServiceChanged += OnServiceChanged;
        client.PacketReceived += OnPacket;
        return client;
    }

    private void OnEvents(MoteEvents events, MoteState state, MoteAlarms alarms)
    {
        Noted?.Invoke($"{events} event, state {state}");
        if ((events & (MoteEvents.Boot | MoteEvents.JoinFailed | MoteEvents.Disconnected)) != 0)
        {
            _joinSent = _serviceAsked = false;
            _retryAt = Time.Never;
        }

        Advance();
    }

    // Takes the next step from wherever the mote stands.
    private void Advance()
    {
        if (State == MoteState.Idle && !_joinSent)
        {
            _joinSent = true;
            if (_provisioned)
            {
                Join();
                return;
            }

            _client.StoreNetworkId(_scenario.NetworkId, code => Expect("setNVParameter<networkId>", code, () =>
                _client.StoreJoinKey(_scenario.JoinKey, code => Expect("setNVParameter<joinKey>", code, Join))));
        }
        else if (State == MoteState.Operational && !_serviceAsked)
        {
            _serviceAsked = true;
            _client.RequestService(
                ServiceId, (int)(_period / Time.Millisecond), (code, _) => Expect("setParameter<service>", code));
        }
    }

    private void Join()
    {
        _provisioned = true;
        _client.SetJoinDutyCycle(AlwaysListening);
        _client.SetDeviceInfo(_identity.UniqueIdentifier(), _identity.LongTag(), code =>
            Expect("setParameter<hartDeviceInfo>", code, () => _client.Join(code => Expect("join", code))));
    }

    private void Expect(string request, ResponseCode code, Action? next = null)
    {
        if (code == ResponseCode.Ok)
        {
            next?.Invoke();
            return;
        }

        Noted?.Invoke($"{request} failed: {code}");
        _retryAt = _now + RetryDelay;
    }

    private void OnServiceChanged(ServiceEvent change, int managerCode, Service service)
    {
        Noted?.Invoke($"service {service.Id} {change}: {service.State}, {service.Milliseconds} ms, code {managerCode}");
        if (service.Id == ServiceId && change is ServiceEvent.Deleted or ServiceEvent.Rejected)
        {
            _retryAt = _now + RetryDelay;
        }
        else if (service is { Id: ServiceId, State: ServiceState.Active } && _dueAt == Time.Never)
        {
            _dueAt = _now + _period;
        }
    }

    private void Publish()
    {
        int number = ++_readings & Reading.NumberMask;
        _ledger.FellDue(_identity.LongAddress, number);
        double celsius = 20 + (_identity.DeviceId % 40) + (5 * Math.Sin((number / 25.0) + _identity.DeviceId));
        new Reading((float)Math.Round(celsius, 2), number).WriteTo(_payload.Clear().UInt16(0), _now);
        _offered.Enqueue(number);
        _client.Send(
            Protocol.Air.Nickname.Gateway, ServiceId, ApplicationDomain.Publish, SendPriority.Medium,
            _payload.Buffer, 0, _payload.Length, _onOffered);
    }

    private void OnOffered(ResponseCode code)
    {
        int number = _offered.Dequeue();
        if (code != ResponseCode.Ok)
        {
            Noted?.Invoke($"reading {number} refused: {code}");
            _ledger.Refused(_identity.LongAddress, number);
        }
    }

    private void OnPacket(ReceivedPacket packet)
    {
        const int StatusBytes = 2;
        if (!packet.NeedsReply)
        {
            return;
        }

        _payload.Clear().UInt16(0);
        CommandReader request = new CommandReader()
            .Start(packet.Payload, StatusBytes, packet.Payload.Length - StatusBytes);
        while (request.MoveNext())
        {
            byte[] response = request.Number switch
            {
                0 => [HartCode.Success, .. _identity.UniqueIdentifier()],
                20 => [HartCode.Success, .. _identity.LongTag()],
                _ => [HartCode.NotImplemented],
            };
            if (CommandReader.HeaderLength + response.Length <= _payload.Room)
            {
                _payload.UInt16(request.Number).Byte(response.Length).Copy(response);
            }
        }

        _client.Reply(packet, _payload.Buffer, 0, _payload.Length);
    }
}
