using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// Sends clients the gateway's burst messages and the mapped events (SPEC-151 6.12.2). A client that has subscribed
/// gets only the kinds that it asked for, and gets those from every device whether they are mapped or not.
/// </summary>
internal sealed class HostPublisher(
    Scheduler clock, StateStore store, GatewayIdentity identity, HostClients clients, SubDevices devices,
    GatewayStatus status, IGatewayCommands commands)
{
    /// <summary>Of burst messages, and of event notifications: command 102 has seven bits for each.</summary>
    public const int Capacity = 128;

    private readonly Dictionary<int, Running> _running = [];

    [Flags]
    private enum Audience
    {
        /// <summary>The clients that never sent command 533.</summary>
        Unsubscribed = 1,
        Subscribers = 2,
        All = Unsubscribed | Subscribers,
    }

    private long Now => clock.Now;

    /// <summary>The commands that are read if nobody publishes them. Any other might be a write.</summary>
    public static bool IsPolled(int number) => number is 1 or 2 or 3 or 9 or 33 or 48;

    /// <summary>Where a response holds the value that a trigger watches (SPEC-151 Table 8), or 0.</summary>
    public static int ValueAt(int number) => number switch { 1 => 1, 2 => 4, 3 => 5, 9 => 4, 33 => 2, _ => 0 };

    /// <summary>Starts and stops the messages that were switched on and off, or given another period.</summary>
    public void Apply()
    {
        foreach (int message in _running.Keys.Union(store.State.Bursts.Keys).ToList())
        {
            BurstSettings? settings = store.State.Bursts.GetValueOrDefault(message);
            if (settings is not { Control: not 0 })
            {
                _running.Remove(message);
            }
            else if (_running.GetValueOrDefault(message)?.Period != Time.FromHart(settings.Period))
            {
                Running running = _running[message] = new Running(message, Time.FromHart(settings.Period));
                clock.At(Now, () => Tick(running));
            }
        }
    }

    /// <summary>
    /// Passes on what a device publishes as it arrives, so that it is neither delayed nor sent twice.
    /// </summary>
    public void OnPublished(SubDevice device, int number, Reply reply)
    {
        bool mapped =
            number == CommandNumber.AcknowledgeEvent && store.State.EventSources.ContainsValue(device.UniqueId);
        Send(device, number, reply, mapped ? Audience.All : Audience.Subscribers);
        foreach (Running running in _running.Values)
        {
            BurstSettings settings = store.State.Bursts[running.Message];
            if (settings.Source == device.UniqueId && settings.Command == number
                && Now >= running.NextAt - (running.Period / 2)
                && device.Cache.Answer(number, ResponseCache.RequestFor(number, settings.Slots)) is { } cached)
            {
                running.NextAt = Math.Max(running.NextAt, Now) + running.Period;
                Offer(running, device, number, cached, Audience.Unsubscribed);
            }
        }
    }

    public void SendOwn(int number, Reply reply) => Send(null, number, reply, Audience.All);

    private static bool IsTriggered(BurstSettings settings, Reply reply, Reply last)
    {
        (int mode, int number, int at) = (settings.Trigger[0], settings.Command, ValueAt(settings.Command));
        if (mode == BurstMessage.OnChange)
        {
            int stamp = number == CommandNumber.ReadDeviceVariables ? 4 : 0;
            return reply.Code != last.Code || !reply.Data.SkipLast(stamp).SequenceEqual(last.Data.SkipLast(stamp));
        }

        // SPEC-151 7.72: a value in other units than the level counts as triggered. Command 2 is always in percent.
        if (mode == BurstMessage.Continuous || at == 0 || reply.Code != last.Code
            || Math.Min(reply.Data.Length, last.Data.Length) < at + 4
            || (number != 2 && reply.Data[at - 1] != settings.Trigger[2]))
        {
            return true;
        }

        float value = Floats.Read(reply.Data, at), level = Floats.Read(settings.Trigger, 3);
        return mode == BurstMessage.Window ? Math.Abs(value - Floats.Read(last.Data, at)) > level
            : mode == BurstMessage.Rising ? value > level
            : value < level;
    }

    private bool IsCurrent(Running running) => _running.GetValueOrDefault(running.Message) == running;

    private void Tick(Running running)
    {
        if (!IsCurrent(running))
        {
            return;
        }

        clock.At(Now + running.Period, () => Tick(running));
        BurstSettings settings = store.State.Bursts[running.Message];
        (int number, byte[] request) = (settings.Command, ResponseCache.RequestFor(settings.Command, settings.Slots));
        SubDevice? device = devices.ByAddress(settings.Source & HartFrame.AddressMask);
        if (clients.All.Count == 0)
        {
            running.Last = null;
        }
        else if (settings.Source == 0 && IsPolled(number))
        {
            Offer(running, null, number, commands.Execute(HostClient.Nobody(), number, request));
        }
        else if (device?.Cache.Answer(number, request) is { } cached)
        {
            if (cached.Code == CommandCode.UpdateFailure || running.Last == null)
            {
                // Subscribers have had a fresh one as it arrived.
                Offer(
                    running, device, number, cached,
                    cached.Code == CommandCode.UpdateFailure ? Audience.All : Audience.Unsubscribed);
            }
        }
        else if (device is { IsLive: true, IsBusy: false } && IsPolled(number) && !running.IsAsking)
        {
            running.IsAsking = true;
            device.Ask(number, request, reply =>
            {
                running.IsAsking = false;
                Offer(running, device, number, reply);
            });
        }
    }

    private void Offer(Running running, SubDevice? device, int number, Reply reply, Audience audience = Audience.All)
    {
        if (IsCurrent(running) && store.State.Bursts[running.Message] is var settings
            && (running.Last == null || Now >= running.SentAt + Time.FromHart(settings.LongestPeriod)
                || IsTriggered(settings, reply, running.Last)))
        {
            (running.Last, running.SentAt) = (reply, Now);
            Send(device, number, reply, audience);
        }
    }

    private void Send(SubDevice? device, int number, Reply reply, Audience audience)
    {
        foreach (HostClient client in clients.All)
        {
            if (!client.Subscriptions.AreInUse ? !audience.HasFlag(Audience.Unsubscribed)
                : !audience.HasFlag(Audience.Subscribers)
                    || !client.Subscriptions.Cover(device?.UniqueId ?? identity.UniqueId, number))
            {
                continue;
            }

            client.Bursts++;
            client.Publish(device == null
                ? HartFrame.Burst(identity.UniqueId, number, reply with { Status = status.Tell(client) })
                : HartFrame.Burst(identity.UniqueId, FrameRouter.SendToSubDevice, new Reply(0, status.Tell(client),
                    [0, (byte)device.Channel, .. HartFrame.Burst(device.UniqueId, number, reply).Emit(false)])));
        }
    }

    private sealed class Running(int message, long period)
    {
        public int Message => message;

        public long Period => period;

        public long NextAt { get; set; }

        public long SentAt { get; set; }

        public Reply? Last { get; set; }

        public bool IsAsking { get; set; }
    }
}
