using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.State;

/// <summary>One of the gateway's burst messages (SPEC-151 6.12.2). Periods are in 1/32 ms.</summary>
internal sealed class BurstSettings
{
    public const int SlotCount = 8;
    public const int TriggerLength = 7;

    /// <summary>The unique id of the sub-device whose response it carries, or 0 for the gateway's own.</summary>
    public long Source { get; set; }

    public int Control { get; set; }

    public int Command { get; set; } = CommandNumber.ReadDeviceVariables;

    public byte[] Slots { get; init; } = [0, .. Enumerable.Repeat((byte)VariableCode.NotUsed, SlotCount - 1)];

    public int Period { get; set; } = 60 * Periods.Second;

    public int LongestPeriod { get; set; } = Periods.Longest;

    /// <summary>Mode, classification, units and level, as command 104 carries them.</summary>
    public byte[] Trigger { get; init; } = [BurstMessage.Continuous, 0, VariableCode.NotUsed, 0x7F, 0xA0, 0, 0];

    public bool IsSound() => (Slots.Length, Trigger.Length) == (SlotCount, TriggerLength) && Period >= Periods.Shortest;
}
