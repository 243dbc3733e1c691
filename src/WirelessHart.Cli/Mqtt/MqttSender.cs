using System.Buffers;
using MQTTnet;
using MQTTnet.Protocol;
using WirelessHart.Protocol.Platform.Desktop;

namespace WirelessHart.Cli.Mqtt;

/// <summary>
/// Keeps a connection to a broker, and delivers each message at least once and in order. Nobody waits for it.
/// </summary>
internal sealed class MqttSender : IDisposable
{
    // So many may be on their way at once, so that a distant broker keeps up with a large network.
    private const int Window = 64;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(2);

    private readonly Outbox _outbox = new();
    private readonly Dictionary<string, Letter> _retained = [];
    private readonly TaskCompletionSource _closing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _stop = new();
    private readonly MqttClientOptions _options;
    private readonly Topics _topics;
    private readonly Func<byte[], byte[]?> _outdate;
    private readonly TextWriter _log;
    private readonly Task _running;
    private string? _trouble;
    private bool _wasConnected;
    private bool _hasLookedForStates;
    private TimeSpan _pause = FirstPause;

    /// <param name="broker">Where and how to connect.</param>
    /// <param name="topics">Where the status goes, and where states are retained.</param>
    /// <param name="outdate">Gives what replaces a retained state that this run has not sent, or null.</param>
    /// <param name="log">Hears when the broker comes and goes.</param>
    public MqttSender(MqttClientOptionsBuilder broker, Topics topics, Func<byte[], byte[]?> outdate, TextWriter log)
    {
        _options = broker.WithWillTopic(topics.Status).WithWillPayload("offline").WithWillRetain()
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce).Build();
        (_topics, _outdate, _log) = (topics, outdate, log);
        _running = Task.Run(RunAsync);
    }

    public int Waiting => _outbox.Count;

    public void Send(Letter letter)
    {
        bool noneLost = _outbox.Lost == 0;
        lock (_retained)
        {
            if (letter.IsRetained)
            {
                _retained[letter.Topic] = letter;
            }

            _outbox.Add(letter);
        }

        if (noneLost && _outbox.Lost > 0)
        {
            Say($"{Outbox.MostBytes >> 20} MB of messages wait for the MQTT broker, so the oldest are being lost.");
        }
    }

    /// <summary>Gives what waits a moment to leave.</summary>
    public void Dispose()
    {
        _closing.SetResult();
        _stop.CancelAfter(ClosingTime);
        _running.GetAwaiter().GetResult();
        _stop.Dispose();
        if (_outbox.Count + _outbox.Lost is > 0 and long count)
        {
            Say($"{count} messages did not reach the MQTT broker.");
        }
    }

    private static async Task PublishAsync(IMqttClient client, Letter letter, CancellationToken cancellation) =>
        await client.PublishAsync(
            new MqttApplicationMessageBuilder().WithTopic(letter.Topic).WithPayload(letter.Content)
                .WithRetainFlag(letter.IsRetained).WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
                .Build(),
            cancellation);

    private void Say(string text) => _log.WriteLine($"{DateTime.Now:yyyy-MM-dd HH:mm:ss}  {SafeText.OneLine(text)}");

    private async Task RunAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                await ServeAsync();
                return;
            }
            catch (Exception problem)
            {
                // Whatever the broker or the library does, the network must go on.
                string cause = problem is OperationCanceledException ? "No answer" : problem.GetBaseException().Message;
                if (_trouble != cause && !_closing.Task.IsCompleted)
                {
                    Say($"The MQTT broker takes nothing: {cause.TrimEnd('.')}. Messages wait for it.");
                }

                _trouble = cause;
            }

            if (await Task.WhenAny(Task.Delay(_pause), _closing.Task) == _closing.Task)
            {
                return;
            }

            _pause = _pause * 2 < LongestPause ? _pause * 2 : LongestPause;
        }
    }

    // Returns when it is time to close, and throws when the connection fails.
    private async Task ServeAsync()
    {
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        var lost = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        client.DisconnectedAsync += _ => Task.FromResult(lost.TrySetResult());
        client.ApplicationMessageReceivedAsync += OnStateAsync;
        async Task Deliver(params Letter[] letters)
        {
            deadline.CancelAfter(Patience);
            Task[] deliveries = [.. letters.Select(letter => PublishAsync(client, letter, deadline.Token))];
            foreach ((Letter letter, Task delivery) in letters.Zip(deliveries))
            {
                await delivery;
                _outbox.Remove(letter);
            }

            deadline.CancelAfter(Timeout.InfiniteTimeSpan);
        }

        deadline.CancelAfter(Patience);
        MqttClientConnectResultCode result = (await client.ConnectAsync(_options, deadline.Token)).ResultCode;
        if (result != MqttClientConnectResultCode.Success)
        {
            throw new IOException($"It refuses the connection ({result}). Check --mqtt-login");
        }

        // Some brokers hang up on a client that may not subscribe, so this is tried only once.
        if (!_hasLookedForStates)
        {
            _hasLookedForStates = true;
            await client.SubscribeAsync(_topics.AllStates, cancellationToken: deadline.Token);
        }

        await Deliver(new Letter(_topics.Status, "online"u8.ToArray(), IsRetained: true));
        OnConnected();
        while (!_closing.Task.IsCompleted || _outbox.Count > 0)
        {
            await Deliver(_outbox.Peek(Window));
            if (await Task.WhenAny(lost.Task, _outbox.WaitAsync(), _closing.Task) == lost.Task)
            {
                throw new IOException("The connection is lost");
            }
        }

        await Deliver(new Letter(_topics.Status, "offline"u8.ToArray(), IsRetained: true));
        await client.DisconnectAsync(new MqttClientDisconnectOptions(), deadline.Token);
    }

    private Task OnStateAsync(MqttApplicationMessageReceivedEventArgs received)
    {
        MqttApplicationMessage state = received.ApplicationMessage;
        lock (_retained)
        {
            if (state.Retain && !_retained.ContainsKey(state.Topic) && _outdate(state.Payload.ToArray()) is { } content)
            {
                Send(new Letter(state.Topic, content, IsRetained: true));
            }
        }

        return Task.CompletedTask;
    }

    private void OnConnected()
    {
        Say($"The MQTT broker is connected, and gets the topics under {_topics.Prefix}/.");

        // A broker that has restarted may have forgotten what it retained, and a full outbox may have lost some.
        lock (_retained)
        {
            _retained.Values.Where(_ => _wasConnected || _outbox.Lost > 0).ToList().ForEach(_outbox.Add);
        }

        (_trouble, _wasConnected, _pause) = (null, true, FirstPause);
    }
}
