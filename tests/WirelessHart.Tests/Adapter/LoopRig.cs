using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Wired;

namespace WirelessHart.Tests.Adapter;

/// <summary>An adapter on a simulated loop, with the test as its mote and gateway.</summary>
internal sealed class LoopRig : Rig
{
    private readonly Processor _processor;

    public LoopRig(int instruments, bool promptUart = false, int seconds = 8)
        : base(new Instrument { Plain = true })
    {
        Loop = new WiredLoop(Queue);
        Slaves = [.. Enumerable.Range(1, instruments).Select(number => Add(number, number))];
        _processor = new Processor(Queue, 0);
        var modem = new LoopModem(Loop) { IsPrompt = promptUart };
        var port = new MaintenancePort(modem);
        var adapter = new ProcessAdapter(port) { NewInstrumentPeriod = seconds * Time.Second };
        var variable = new DeviceVariable(Quantity.Temperature, Unit.Celsius, -50, 150, () => 20);
        Mote = new DirectRig { Now = 0 };
        Mote.Start(new FieldDevice(new DeviceIdentity(0x00F9, 0xF982, 0x123456), [variable], port, adapter));
        modem.Receiver = (buffer, offset, count) => Input(() => adapter.OnBytes(buffer, offset, count, Queue.Now));
        modem.CarrierChanged = promptUart ? null : present => Input(() => adapter.OnCarrier(present, Queue.Now));
        _processor.Start(now => Mote.Device.Poll(Mote.Now = now));
    }

    public EventQueue Queue { get; } = new();

    public WiredLoop Loop { get; }

    public List<WiredSlave> Slaves { get; }

    public DirectRig Mote { get; }

    /// <summary>Instruments 1, 2 and 3 are of HART 7, 6 and 5, and so on.</summary>
    public WiredSlave Add(int number, int pollingAddress) =>
        new(Loop, new WiredInstrument(7 - ((number - 1) % 3), number, pollingAddress, $"Tank {number}"));

    public static string AddressOf(WiredSlave slave) => $"{slave.Instrument.Address | 0x80_0000_0000:X10}";

    public int Listed() => Bytes.ReadUInt16(Ask(74, []), 4) - 1;

    /// <summary>Repeats the request until its response is no longer delayed.</summary>
    public override byte[] Ask(int command, byte[] data)
    {
        for (int asked = 0; asked < 200; asked++)
        {
            byte[] response = AskOnce(command, data);
            if (response[0] is not (33 or 34))
            {
                return response;
            }

            Wait(250 * Time.Millisecond);
        }

        throw new AssertFailedException("The response is delayed for ever.");
    }

    public byte[] AskOnce(int command, byte[] data)
    {
        Mote.Device.Advance(Queue.Now);
        Input(() => Mote.Deliver(0x80, Layout.Request(command, data)));
        Wait(Time.Millisecond);
        Status = Mote.Reply[0];
        return Mote.Reply[5..];
    }

    public override void Wait(long microseconds) => Queue.RunUntil(Queue.Now + microseconds);

    /// <summary>Waits, and returns the frames that were published for an instrument meanwhile.</summary>
    public List<byte[]> Published(WiredSlave slave, int seconds)
    {
        Mote.Packets.Clear();
        WaitSeconds(seconds);
        return PublishedFor(slave);
    }

    public List<byte[]> PublishedFor(WiredSlave slave) =>
    [
        .. Mote.Packets.Cast<byte[]>().Where(packet => packet[4] == 77).Select(packet => packet[9..])
            .Where(frame => (Bytes.Read(frame, 1, 5) & 0x3F_FFFF_FFFF) == slave.Instrument.Address),
    ];

    private void Input(Action input)
    {
        input();
        _processor.Wake();
    }
}
