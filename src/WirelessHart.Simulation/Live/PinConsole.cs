using System.Text;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation.Live;

/// <summary>
/// Lets an outside program work a mote's pins with lines of text, such as <c>TIME low</c>, since neither a socket nor a
/// pseudo-terminal has control lines. Every change of a pin is reported in the same form.
/// </summary>
internal sealed class PinConsole
{
    private const int LongestLine = 40;
    private const int BaudRate = 10_000_000;

    private readonly Wire[] _inputs;
    private readonly Wire[] _all;
    private readonly StringBuilder _line = new();

    public PinConsole(EventQueue queue, MotePins pins)
    {
        Input = new SimulatedUart(queue, BaudRate, new SeededRandom(0)) { Receiver = OnBytes };
        Output = new SimulatedUart(queue, BaudRate, new SeededRandom(0));
        _inputs = [pins.Reset, pins.Time, pins.RxRts, pins.TxCts];
        _all = [.. _inputs, pins.RxCts, pins.TxRts];
        foreach (Wire wire in _all)
        {
            wire.Changed += () => Report(wire);
        }
    }

    public SimulatedUart Input { get; }

    public SimulatedUart Output { get; }

    private void OnBytes(byte[] buffer, int offset, int count)
    {
        foreach (byte character in buffer.AsSpan(offset, count))
        {
            if (character is (byte)'\r' or (byte)'\n')
            {
                Obey(_line.Length > LongestLine ? "too long" : _line.ToString());
                _line.Clear();
            }
            else if (_line.Length <= LongestLine)
            {
                _line.Append((char)character);
            }
        }
    }

    private void Obey(string line)
    {
        switch (line.ToUpperInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            case []:
                break;
            case ["?"]:
                Array.ForEach(_all, Report);
                break;
            case [var name, var level and ("LOW" or "HIGH")]
                when Array.Find(_inputs, each => each.Name == name) is { } wire:
                wire.Set(level == "LOW");
                break;
            default:
                Say($"error: write ? or one of {string.Join(", ", _inputs.Select(each => each.Name))} and low or high");
                break;
        }
    }

    private void Report(Wire wire) => Say($"{wire.Name} {(wire.IsAsserted ? "low" : "high")}");

    private void Say(string text)
    {
        byte[] bytes = Encoding.ASCII.GetBytes(text + "\n");
        Output.Write(bytes, 0, bytes.Length);
    }
}
