using WirelessHart.Device;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Wired;

namespace WirelessHart.Simulation.Bench;

/// <summary>
/// The loop of one of the bench's adapters, with instruments of HART 7, 6 and 5 in turn. They have their own supply.
/// </summary>
internal sealed class AdapterLoop
{
    private const int NameRoom = 30;

    private readonly LoopModem _modem;
    private ProcessAdapter? _adapter;

    public AdapterLoop(EventQueue queue, Processor processor, SensorIdentity adapter, int instruments)
    {
        Loop = new WiredLoop(queue);
        _modem = new LoopModem(Loop)
        {
            Receiver = (buffer, offset, count) => Run(now => _adapter!.OnBytes(buffer, offset, count, now)),
            CarrierChanged = present => Run(now => _adapter!.OnCarrier(present, now)),
        };

        // A lone instrument has polling address 0, and those in multidrop count from 1.
        Slaves =
        [
            .. Enumerable.Range(1, instruments).Select(number => new WiredSlave(Loop, new WiredInstrument(
                revision: 7 - ((number - 1) % 3), deviceId: (adapter.DeviceId << 4) + number,
                pollingAddress: instruments == 1 ? 0 : number,
                tag: $"{adapter.Name[..Math.Min(adapter.Name.Length, NameRoom)]}.{number}"))),
        ];

        void Run(Action<long> input)
        {
            if (processor.IsRunning)
            {
                input(processor.Now);
                processor.Wake();
            }
        }
    }

    public WiredLoop Loop { get; }

    public IReadOnlyList<WiredSlave> Slaves { get; }

    /// <summary>The features of an adapter that has just started.</summary>
    public DeviceFeature[] Connect(long period)
    {
        var port = new MaintenancePort(_modem);
        _adapter = new ProcessAdapter(port) { NewInstrumentPeriod = Math.Max(period, Time.Second / 2) };
        return [port, _adapter];
    }
}
