using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Device.Core;

/// <summary>
/// What the features of one instrument share: its settings, status, variables and time. It starts and polls the
/// features, and reaches those of higher folders only through the interfaces of this one.
/// </summary>
internal sealed class DeviceCore(DeviceIdentity identity, DeviceVariable[] variables)
{
    public readonly Configuration Configuration = new();
    public readonly DeviceStatus Status = new();
    public readonly DeviceClock Clock = new();
    public readonly DeviceAccess Access = new();
    public readonly VariableRange Range = new(0);
    public readonly DeviceManagement Management = new();
    public readonly IdentityCommands Identity = new(identity);
    public readonly VariableSet Variables = new(variables);

    /// <summary>Free for anyone's use between one packet and the next.</summary>
    public readonly ByteWriter Packet = new(Packets.MostPayload);

    public DeviceDispatcher Dispatcher = null!;
    public IPublisher Publisher = null!;
    public IDelayedResponses Delayed = null!;

    // The optional features that others have to know of. Each enters itself.
    public IAnalogOutputs? Analog;
    public ICondensedStatus? Condensed;
    public ISynchronizedActions? Actions;
    public ICaughtVariables? Catcher;
    public IMaintenancePort? Port;

    public DeviceAction? SelfTest;
    public INetworkPort Network = null!;
    public bool Joined;
    public long Now;

    /// <summary>Whose command is being carried out: one of <see cref="Masters"/>.</summary>
    public int Master;

    /// <summary>The room for the data of the response being written.</summary>
    public int ResponseRoom;

    /// <summary>Set by whatever may have moved a deadline.</summary>
    public bool Stirred = true;

    private DeviceFeature[] _features = null!;
    private bool _running;
    private long _deadline;

    public DeviceFeature[] Features => _features;

    /// <summary>Takes all the features, in the order in which they are to be polled.</summary>
    public void Install(DeviceFeature[] features)
    {
        _features = features;
        foreach (DeviceFeature feature in features)
        {
            Attach(feature);
        }

        Dispatcher = DeviceDispatcher.Create(this, features);
    }

    /// <summary>Loads the configuration. The host calls this once, and then tells the device of its network.</summary>
    public void Start(IStorage storage, ICrc32 crc, INetworkPort network)
    {
        RequireUnstarted();
        Network = network;
        Apply();
        Status.Set(StatusIndex.StorageDefect, !Configuration.Open(storage, crc, _features));
        Apply();
    }

    /// <summary>Adds a feature that has no commands, before the start.</summary>
    public void Add(DeviceFeature feature)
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
    public void Advance(long now)
    {
        Now = now;
        if (!_running)
        {
            _running = true;
            Restart();
        }
    }

    public void RequireUnstarted()
    {
        if (Network != null)
        {
            throw new InvalidOperationException("The instrument already has a host.");
        }
    }

    public long Poll(long now)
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
    public void SetJoined(bool joined)
    {
        if (joined != Joined)
        {
            Joined = joined;
            Stirred = true;
            Publisher.Forget();
        }
    }

    /// <summary>A wireless command changed the mote's configuration, which counts as the instrument's.</summary>
    public void OnMoteConfigurationChanged()
    {
        Status.CountChange();
        Store();
        Apply();
    }

    /// <summary>
    /// Makes the settings last. If they cannot be stored they are rolled back, and this returns false.
    /// </summary>
    public bool Commit()
    {
        Apply();
        if (Store())
        {
            return true;
        }

        RollBack();
        return false;
    }

    /// <summary>
    /// A stored period in microseconds, lengthened if it is too short for the wire and the control code includes that.
    /// </summary>
    public long PeriodFor(int control, byte[] settings, int at)
    {
        long period = Periods.ToMicroseconds(Bytes.ReadInt32(settings, at));
        long shortest = (control & Publication.Wire) != 0 && Port != null ? Port.ShortestPeriod : 0;
        return period > shortest ? period : shortest;
    }

    public int CommitCode() => Commit() ? HartCode.Success : HartCode.DeviceSpecificError;

    public void RollBack()
    {
        if (Configuration.RollBack())
        {
            Apply();
        }
    }

    public void Restart()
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
