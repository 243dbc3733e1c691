using WirelessHart.Device.Values;

namespace WirelessHart.Device.Core;

/// <summary>What the clock and command 9 need of the synchronized actions.</summary>
internal interface ISynchronizedActions
{
    /// <summary>The sample of this variable that the present master has not had yet, if there is one.</summary>
    Sample? TakeSample(DeviceVariable variable);

    /// <summary>What the clock has skipped is not made up for.</summary>
    void OnClockSet();
}
