using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Hardware;

/// <summary>A control line between a mote and its host. It is asserted when low.</summary>
internal sealed class Wire(EventQueue queue, string name) : Timed
{
    private Alarm? _change;
    private bool _next;

    public event Action? Changed;

    /// <summary>The name of the mote's pin in the Serial API Guide, without UART_ and n.</summary>
    public string Name => name;

    public bool IsAsserted { get; private set; }

    /// <summary>The pins of a processor that drives this line and reads another.</summary>
    public IHandshakePins DrivenBy(Processor processor, Wire input) => new Pins(processor, this, input);

    /// <summary>Changes the line now, or at the later true time that a program at work has reached.</summary>
    public void Set(bool asserted, long at = 0)
    {
        _next = asserted;
        if (at > queue.Now)
        {
            (_change ??= queue.NewAlarm(this)).Set(at);
        }
        else
        {
            OnAlarm();
        }
    }

    public override void OnAlarm()
    {
        if (IsAsserted != _next)
        {
            IsAsserted = _next;
            Changed?.Invoke();
        }
    }

    private sealed class Pins(Processor processor, Wire output, Wire input) : IHandshakePins
    {
        public bool IsInputAsserted => input.IsAsserted;

        public void SetOutput(bool asserted) => output.Set(asserted, processor.BusyUntil);
    }
}
