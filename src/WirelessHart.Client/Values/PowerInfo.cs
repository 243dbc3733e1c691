namespace WirelessHart.Client;

/// <summary>A power supply, as the manager learns of it from command 777.</summary>
public sealed class PowerInfo
{
    /// <summary>The discharge time of a supply that lasts longer than the field can say.</summary>
    public const long Unlimited = 0xFFFFFFFFL;

    internal const int Length = 11;

    /// <summary>What feeds the device.</summary>
    public PowerSource Source { get; set; }

    /// <summary>The average current that the mote may draw, in microamperes.</summary>
    public int DischargeCurrent { get; set; }

    /// <summary>The seconds for which the supply can give that current.</summary>
    public long DischargeTime { get; set; } = Unlimited;

    /// <summary>The seconds that it then needs to recharge, or 0 if it does not.</summary>
    public long RecoveryTime { get; set; }
}
