using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Device;

/// <summary>
/// A HART 7 instrument: an identity, some variables, and the commands that go with them. Give it to a host, which
/// connects it to the network, and use it only on the thread that polls that host.
/// </summary>
public sealed class FieldDevice
{
    internal readonly DeviceCore Core;
    internal readonly Publisher Publisher;
    internal readonly Bursts Bursts;
    internal readonly Responder Responder = new();
    internal readonly MoteLiaison Liaison = new();

    /// <summary>Declares an instrument.</summary>
    /// <param name="identity">What it is.</param>
    /// <param name="variables">Numbered from 0. The first four are its primary to quaternary variables.</param>
    /// <param name="features">What it has beyond the commands that every instrument answers.</param>
    public FieldDevice(DeviceIdentity identity, DeviceVariable[] variables, params DeviceFeature[] features)
    {
        Core = new DeviceCore(identity, variables);
        var delayed = new DelayedResponses();
        Core.Delayed = delayed;
        Core.Publisher = Publisher = new Publisher(Core);
        Bursts = new Bursts(Publisher, delayed);
        DeviceFeature[] first =
        [
            Core.Status, Core.Identity, Core.Variables, new ProcessCommands(), new TrimCommands(), Core.Range,
            Core.Clock, Core.Access, Core.Management,
        ];

        // Polled last, these publish what the others have just done.
        DeviceFeature[] last = [Responder, delayed, new EventNotification(Publisher, delayed), Bursts, Liaison];
        var all = new DeviceFeature[first.Length + features.Length + last.Length];
        Array.Copy(first, 0, all, 0, first.Length);
        Array.Copy(features, 0, all, first.Length, features.Length);
        Array.Copy(last, 0, all, first.Length + features.Length, last.Length);
        Core.Install(all);
    }

    /// <summary>
    /// Whether the instrument and its mote refuse to be configured, as a jumper or key switch decides.
    /// </summary>
    public bool WriteProtected
    {
        get => Core.Access.WriteProtected;
        set => Core.Access.Protect(value);
    }

    /// <summary>Whether a master has locked the instrument, so that its own buttons must not configure it.</summary>
    public bool IsLocked => Core.Access.IsLocked;

    /// <summary>Run after command 41 has been answered. Make its findings known with <see cref="Report"/>.</summary>
    public DeviceAction? SelfTest
    {
        get => Core.SelfTest;
        set => Core.SelfTest = value;
    }

    internal long Now => Core.Now;

    internal bool Joined => Core.Joined;

    internal bool Stirred => Core.Stirred;

    internal DeviceClock Clock => Core.Clock;

    internal MaintenancePort? Port => (MaintenancePort?)Core.Port;

    /// <summary>Offers standard variable 243: the days that the battery has left.</summary>
    public void OfferBatteryLife(VariableReader days) =>
        Core.Variables.BatteryLife =
            Core.Variables.Standard(VariableCode.BatteryLife, Quantity.Time, Unit.Day, days);

    /// <summary>
    /// Has the instrument leave the factory publishing command 9, with its first eight variables, as burst message 0.
    /// What a master writes later is stored and takes precedence.
    /// </summary>
    /// <param name="period">In microseconds: 0.1, 0.25, 0.5, 1, 2, 4, 8, 16 or 32 s, or any from 60 to 3,600 s.</param>
    public void PublishEvery(long period)
    {
        if (period > Time.Second * 3600 || Periods.ToMicroseconds(Periods.Allowed(Periods.ToTicks(period))) != period)
        {
            throw new ArgumentException("HART allows 0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32, or 60 to 3,600 s.");
        }

        byte[] firstEight = [0, 1, 2, 3, 4, 5, 6, 7];
        Bursts.Preset(period, Bytes.Slice(firstEight, 0, (int)Time.Earlier(8, Core.Variables.Declared.Length)));
    }

    /// <summary>Raises or clears a condition. Poll the host afterwards, so that an event can leave at once.</summary>
    public void Report(StatusBit bit, bool active) => Core.Status.Report((int)bit, active);

    // The rest is for the host: it starts the instrument, tells it the time, and reports on the network.
    internal void Start(IStorage storage, ICrc32 crc, INetworkPort network) => Core.Start(storage, crc, network);

    internal void Add(DeviceFeature feature) => Core.Add(feature);

    internal void Advance(long now) => Core.Advance(now);

    internal long Poll(long now) => Core.Poll(now);

    internal void SetJoined(bool joined) => Core.SetJoined(joined);
}
