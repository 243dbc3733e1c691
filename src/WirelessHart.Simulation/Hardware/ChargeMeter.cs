using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Hardware;

/// <summary>
/// What a mote has drawn since the meter was last restarted, averaged over the time for which it had power. Each figure
/// is null while there has been no such time.
/// </summary>
internal sealed class ChargeMeter(EventQueue queue, SimulatedEsp32 processor, SimulatedModule module)
{
    private const double HoursInYear = 365.25 * 24;

    private (double Processor, double Module, long RadioOn, long Powered) _start;

    /// <summary>The processor and the radio module together.</summary>
    public double? AverageMicroamps => Average(processor.Charge - _start.Processor) + ModuleMicroamps;

    public double? ModuleMicroamps => Average(module.Charge - _start.Module);

    /// <summary>The share of the time for which the radio sent or listened.</summary>
    public double? RadioDutyCycle => Average(module.Radio.OnTime - _start.RadioOn);

    /// <summary>When the meter was last restarted, if it has been.</summary>
    public long RestartedAt { get; private set; } = Time.Never;

    /// <summary>How long a cell would last if all of its capacity reached the two chips.</summary>
    public double? BatteryYears(double ampereHours) => ampereHours * 1e6 / AverageMicroamps / HoursInYear;

    public void Restart()
    {
        _start = (processor.Charge, module.Charge, module.Radio.OnTime, module.PoweredTime);
        RestartedAt = queue.Now;
    }

    private double? Average(double sum) => module.PoweredTime - _start.Powered is > 0 and var time ? sum / time : null;
}
