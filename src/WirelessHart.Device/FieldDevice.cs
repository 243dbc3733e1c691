using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Device;

/// <summary>
/// A HART 7 instrument: an identity, some variables, and the commands that go with them. Give it to a host, which
/// connects it to the network, and use it only on the thread that polls that host.
/// </summary>
public sealed class FieldDevice
{
    internal readonly Configuration Configuration = new();
    internal readonly DeviceStatus Status = new();
    internal readonly DeviceClock Clock = new();
    internal readonly DeviceAccess Access = new();
    internal readonly VariableRange Range = new(0);
    internal readonly DeviceManagement Management = new();
    internal readonly DelayedResponses Delayed = new();
    internal readonly Bursts Bursts = new();
    internal readonly EventNotification Events = new();
    internal readonly Responder Responder = new();
    internal readonly MoteLiaison Liaison = new();
    internal readonly IdentityCommands Identity;
    internal readonly VariableSet Variables;
    internal readonly Publisher Publisher;
    internal readonly DeviceDispatcher Dispatcher;

    // The optional features that others have to know of. Each enters itself.
    internal AnalogOutputs? Analog;
    internal CondensedStatus? Condensed;
    internal SynchronizedActions? Actions;
    internal CaughtVariables? Catcher;
    internal MaintenancePort? Port;

    internal INetworkPort Network = null!;
    internal bool Joined;
    internal long Now;

    /// <summary>Whose command is being carried out: one of <see cref="Masters"/>.</summary>
    internal int Master;

    /// <summary>The room for the data of the response being written.</summary>
    internal int ResponseRoom;

    /// <summary>Set by whatever may have moved a deadline.</summary>
    internal bool Stirred = true;

    private DeviceFeature[] _features;
    private bool _running;
    private long _deadline;

    /// <summary>Declares an instrument.</summary>
    /// <param name="identity">What it is.</param>
    /// <param name="variables">Numbered from 0. The first four are its primary to quaternary variables.</param>
    /// <param name="features">What it has beyond the commands that every instrument answers.</param>
    public FieldDevice(DeviceIdentity identity, DeviceVariable[] variables, params DeviceFeature[] features)
    {
        Identity = new IdentityCommands(identity);
        Variables = new VariableSet(variables);
        Publisher = new Publisher(this);
        DeviceFeature[] first =
        [
            Status, Identity, Variables, new ProcessCommands(), new TrimCommands(), Range, Clock, Access, Management,
        ];

        // Polled last, these publish what the others have just done.
        DeviceFeature[] last = [Responder, Delayed, Events, Bursts, Liaison];
        _features = new DeviceFeature[first.Length + features.Length + last.Length];
        Array.Copy(first, 0, _features, 0, first.Length);
        Array.Copy(features, 0, _features, first.Length, features.Length);
        Array.Copy(last, 0, _features, first.Length + features.Length, last.Length);
        foreach (DeviceFeature feature in _features)
        {
            Attach(feature);
        }

        Dispatcher = DeviceDispatcher.Create(this, _features);
    }

    /// <summary>
    /// Whether the instrument and its mote refuse to be configured, as a jumper or key switch decides.
    /// </summary>
    public bool WriteProtected
    {
        get => Access.WriteProtected;
        set => Access.Protect(value);
    }

    /// <summary>Whether a master has locked the instrument, so that its own buttons must not configure it.</summary>
    public bool IsLocked => Access.IsLocked;

    /// <summary>Run after command 41 has been answered. Make its findings known with <see cref="Report"/>.</summary>
    public DeviceAction? SelfTest { get; set; }

    /// <summary>Offers standard variable 243: the days that the battery has left.</summary>
    public void OfferBatteryLife(VariableReader days) =>
        Variables.BatteryLife = Variables.Standard(VariableCode.BatteryLife, Quantity.Time, Unit.Day, days);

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
        Bursts.Preset(period, Bytes.Slice(firstEight, 0, (int)Time.Earlier(8, Variables.Declared.Length)));
    }

    /// <summary>Raises or clears a condition. Poll the host afterwards, so that an event can leave at once.</summary>
    public void Report(StatusBit bit, bool active) => Status.Report((int)bit, active);

    /// <summary>Loads the configuration. The host calls this once, and then tells the device of its network.</summary>
    internal void Start(IStorage storage, ICrc32 crc, INetworkPort network)
    {
        RequireUnstarted();
        Network = network;
        Apply();
        Status.Set(StatusIndex.StorageDefect, !Configuration.Open(storage, crc, _features));
        Apply();
    }

    /// <summary>Adds a feature that has no commands, before the start.</summary>
    internal void Add(DeviceFeature feature)
    {
        RequireUnstarted();
        Attach(feature);
        var features = new DeviceFeature[_features.Length + 1];
        Array.Copy(_features, 0, features, 0, _features.Length);
        features[_features.Length] = feature;
        _features = features;
    }

    /// <summary>
    /// Tells the time, as the host does before anything else. The first call sets the instrument going.
    /// </summary>
    internal void Advance(long now)
    {
        Now = now;
        if (!_running)
        {
            _running = true;
            Restart();
        }
    }

    internal void RequireUnstarted()
    {
        if (Network != null)
        {
            throw new InvalidOperationException("The instrument already has a host.");
        }
    }

    internal long Poll(long now)
    {
        Advance(now);
        while (Stirred || now >= _deadline)
        {
            Stirred = false;
            long deadline = Time.Never;
            foreach (DeviceFeature feature in _features)
            {
                deadline = Time.Earlier(deadline, feature.Poll(now));
            }

            _deadline = Time.Earlier(deadline, Publisher.Poll(now));
        }

        return _deadline;
    }

    /// <summary>The mote became operational, or ceased to be and so lost its bandwidth.</summary>
    internal void SetJoined(bool joined)
    {
        if (joined != Joined)
        {
            Joined = joined;
            Stirred = true;
            Publisher.Forget();
        }
    }

    /// <summary>A wireless command changed the mote's configuration, which counts as the instrument's.</summary>
    internal void OnMoteConfigurationChanged()
    {
        Status.CountChange();
        Store();
        Apply();
    }

    /// <summary>
    /// Makes the settings last. If they cannot be stored they are rolled back, and this returns false.
    /// </summary>
    internal bool Commit()
    {
        Apply();
        if (Store())
        {
            return true;
        }

        RollBack();
        return false;
    }

    internal int CommitCode() => Commit() ? HartCode.Success : HartCode.DeviceSpecificError;

    internal void RollBack()
    {
        if (Configuration.RollBack())
        {
            Apply();
        }
    }

    internal void Restart()
    {
        Apply();
        foreach (DeviceFeature feature in _features)
        {
            feature.Restart();
        }
    }

    private void Attach(DeviceFeature feature)
    {
        feature.Device = feature.Device == null
            ? this
            : throw new ArgumentException("A feature serves one instrument.");
        feature.Attach();
    }

    private bool Store()
    {
        bool stored = Configuration.Save();
        Status.Set(StatusIndex.StorageDefect, !stored);
        return stored;
    }

    private void Apply()
    {
        foreach (DeviceFeature feature in _features)
        {
            feature.Apply();
        }

        Stirred = true;
    }
}
