using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;
using BoardFirmware = WirelessHart.Simulation.Hardware.Firmware;

namespace WirelessHart.Tests.Device;

/// <summary>
/// A standalone mote in a network, with a modem at 1,200 bit/s, and what an oscilloscope on its loop would show.
/// </summary>
internal sealed class HartLoop
{
    public const long Character = 11 * Time.Second / 1200;

    private readonly Network _network = new(new Scenario { Motes = 0 });
    private long _keyedAt;

    public HartLoop(bool hasCarrierDetect = true, bool hasClock = true)
    {
        Board = _network.AddBareMote();
        foreach (SimulatedUart line in new[] { Board.FromSensor, Board.ToSensor })
        {
            (line.BaudRate, line.BitsPerByte) = (1200, 11);
        }

        Board.ToSensor.Receiver = (buffer, offset, count) => Received = buffer[offset..(offset + count)];
        Board.Load = ports => BoardFirmware.Standalone(ports, Build(ports.Host), 1229);
        Run(60 * Time.Second);

        FieldDevice Build(IUart uart) => new(
            new DeviceIdentity(0x00F9, 0xF982, 0x123456),
            [new DeviceVariable(Quantity.Temperature, Unit.Celsius, -50, 150, () => 25)],
            new MaintenancePort(uart)
            {
                RequestToSend = Key,
                CarrierDetect = hasCarrierDetect ? () => Now < Board.FromSensor.IdleAt : null,
                Clock = hasClock ? () => Board.Processor.Now : null,
            });
    }

    /// <summary>Raised as the instrument's carrier ends, with the frame that it carried.</summary>
    public event Action<byte[]>? CarrierEnded;

    public SimulatedMote Board { get; }

    public long Now => _network.Queue.Now;

    /// <summary>Each of the instrument's frames.</summary>
    public List<(long On, long LastBit, long Off)> Carriers { get; } = [];

    /// <summary>Each of the master's.</summary>
    public List<(long On, long Off)> Requests { get; } = [];

    /// <summary>The instrument's last frame.</summary>
    public byte[] Received { get; private set; } = [];

    public void Run(long time) => _network.Queue.RunUntil(Now + time);

    public void After(long time, Action action) => _network.Queue.At(Now + time, action);

    /// <summary>Sends a frame that is written from its delimiter to its last data byte.</summary>
    public void Send(string frame)
    {
        byte[] bytes = WiredFrame.Build(frame);
        Board.FromSensor.Write(bytes, 0, bytes.Length);
        Requests.Add((Now, Board.FromSensor.IdleAt));
    }

    // The firmware runs ahead of the simulation's time, by the work that it has done.
    private void Key(bool on)
    {
        long at = Board.Processor.BusyUntil;
        if (on)
        {
            _keyedAt = at;
            return;
        }

        Carriers.Add((_keyedAt, Board.ToSensor.IdleAt, at));
        _network.Queue.At(at, () => CarrierEnded?.Invoke(Received));
    }
}
