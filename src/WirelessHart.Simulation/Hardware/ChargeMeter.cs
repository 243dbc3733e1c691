using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Simulation.Hardware;

/// <summary>
/// What a mote has drawn since the meter was last restarted, averaged over the time for which it had power. Each figure
/// is null while there has been no such time.
/// </summary>
internal sealed class ChargeMeter(EventQueue queue, SimulatedEsp32 processor, SimulatedModule module)
{
    // In microseconds, as the module's image takes them in its emulator. The fast crystal starts 1,600 µs before a
    // slot, whose receive window opens 1,120 µs in. The radio ramps up, and waits out the header of a last frame. The
    // module's processor prepares the frame or checks it, and a message on the link takes its time too.
    private const int CrystalStart = 1_600 + 1_120;
    private const int RadioRamp = 40 + 224;
    private const int RunTimeForFrame = 300;
    private const int RunTimeForMessage = 200;

    // The shares of the time that waking for the watchdog and the thermometer takes, if no slot does it in passing.
    private const double IdleCrystalShare = 0.002;
    private const double IdleRunningShare = 0.000_16;

    private const double HoursInYear = 365.25 * 24;

    private (double Processor, double Module, long RadioOn, long Powered) _start;

    /// <summary>The processor and the radio module together.</summary>
    public double? AverageMicroamps => Average(ProcessorCharge() - _start.Processor) + ModuleMicroamps;

    public double? ModuleMicroamps => Average(ModuleCharge() - _start.Module);

    /// <summary>The share of the time for which the radio sent or listened.</summary>
    public double? RadioDutyCycle => Average(module.Radio.OnTime - _start.RadioOn);

    /// <summary>When the meter was last restarted, if it has been.</summary>
    public long RestartedAt { get; private set; } = Time.Never;

    /// <summary>How long a cell would last if all of its capacity reached the two chips.</summary>
    public double? BatteryYears(double ampereHours) => ampereHours * 1e6 / AverageMicroamps / HoursInYear;

    public void Restart()
    {
        _start = (ProcessorCharge(), ModuleCharge(), module.Radio.OnTime, module.PoweredTime);
        RestartedAt = queue.Now;
    }

    // This and the next are in microamperes times microseconds.
    private double ProcessorCharge() =>
        ((double)processor.TimeIn(ProcessorState.DeepSleep) * Currents.ProcessorDeepSleep)
        + ((double)processor.TimeIn(ProcessorState.LightSleep) * Currents.ProcessorLightSleep)
        + ((double)processor.TimeIn(ProcessorState.Waiting) * Currents.ProcessorWaiting)
        + ((double)processor.TimeIn(ProcessorState.Running) * Currents.ProcessorRunning);

    // The module keeps its fast clock and its UART on for as long as its host is awake.
    private double ModuleCharge()
    {
        SimulatedRadio radio = module.Radio;
        double starts = radio.Starts, messages = module.FromHost.Writes + module.ToHost.Writes;
        double hostAwake = processor.TimeIn(ProcessorState.Waiting) + processor.TimeIn(ProcessorState.Running);

        // The data sheet's currents for the radio include the crystal.
        double crystal = hostAwake + (processor.Sleeps ? starts * CrystalStart : 0)
            + ((module.PoweredTime - hostAwake) * IdleCrystalShare);
        double running =
            (starts * RunTimeForFrame) + (messages * RunTimeForMessage) + (module.PoweredTime * IdleRunningShare);
        return ((double)module.PoweredTime * Currents.ModuleAsleep)
            + (crystal * Currents.ModuleFastClock)
            + (hostAwake * Currents.ModuleUart)
            + (running * Currents.ModuleRunning)
            + (((starts * RadioRamp) + radio.OnTime - radio.SendingTime) * Currents.Receiving)
            + ((double)radio.SendingTime * Currents.Sending(radio.Power));
    }

    private double? Average(double sum) => module.PoweredTime - _start.Powered is > 0 and var time ? sum / time : null;
}
