namespace WirelessHart.Client;

/// <summary>Who may change a mote's configuration with HART commands.</summary>
public enum LockMode
{
    /// <summary>Any master.</summary>
    Unlocked = 0,

    /// <summary>Only the master that holds the lock.</summary>
    OneMaster = 1,

    /// <summary>No master.</summary>
    All = 2,
}
