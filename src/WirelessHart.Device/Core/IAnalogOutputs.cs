namespace WirelessHart.Device.Core;

/// <summary>What commands 15 and 48 need of the analog outputs.</summary>
internal interface IAnalogOutputs
{
    /// <summary>What the loop current does on an alarm (Common Table 6).</summary>
    int LoopAlarmCode { get; }

    /// <summary>Brings the outputs, and so their status, up to date.</summary>
    void Refresh(long now);
}
