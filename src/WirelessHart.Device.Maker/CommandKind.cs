namespace WirelessHart.Device;

/// <summary>What a device-specific command does, from which follow the rules that the instrument applies.</summary>
public enum CommandKind
{
    /// <summary>Shows what only a write changes.</summary>
    ReadsSettings,

    /// <summary>Shows what changes by itself, such as a measurement or a diagnosis.</summary>
    ReadsLiveData,

    /// <summary>Does something that is not stored. Write protection and another master's lock refuse it.</summary>
    Acts,

    /// <summary>
    /// Changes settings. It is refused as <see cref="Acts"/> is, counts as a change of configuration, and is stored
    /// before it is answered. If it ends in an error, the settings are put back.
    /// </summary>
    Writes,
}
