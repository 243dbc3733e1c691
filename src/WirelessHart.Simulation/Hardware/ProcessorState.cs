namespace WirelessHart.Simulation.Hardware;

/// <summary>The states of an ESP32 that differ in what it draws.</summary>
internal enum ProcessorState
{
    Off,
    DeepSleep,
    LightSleep,
    Waiting,
    Running,
}
