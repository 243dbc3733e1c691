using System;
using System.Collections.Generic;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.RecordedRun.Desktop;

/// <summary>Puts a <see cref="TapedBoard"/> in a simulated network, and writes its tape.</summary>
internal sealed class TapeRecorder
{
    private readonly TapedBoard _board = new();
    private readonly List<byte> _tape = [];
    private bool _stepped;

    public TapeRecorder(Air air, SeededRandom random)
    {
        Module = new SimulatedModule(air, Crystal.RandomError(random), random);
        FromSensor = new SimulatedUart(air.Queue, SimulatedMote.SensorBaudRate, random);
        ToSensor = new SimulatedUart(air.Queue, SimulatedMote.SensorBaudRate, random);
        Module.PowerOn();
        _board.Boot(_board.CreatePorts(PlatformAes.Instance, new ManagedCrc32(), ToSensor, Module.FromHost));
        var processor = new Processor(air.Queue, Crystal.RandomError(random));
        processor.Attach(FromSensor, (buffer, at, count, now) => Step(Input.HostBytes, buffer, at, count, now));
        processor.Attach(Module.ToHost, (buffer, at, count, now) => Step(Input.RadioBytes, buffer, at, count, now));
        processor.Start(Poll);
    }

    public SimulatedModule Module { get; }

    public SimulatedUart FromSensor { get; }

    public SimulatedUart ToSensor { get; }

    public Phase Phase { get; set; }

    public int Packet { get; set; }

    public byte[] Tape => [.. _tape];

    // The processor polls after each input, and that step has done so already.
    private long Poll(long now)
    {
        if (!_stepped)
        {
            Step(Input.Deadline, [], 0, 0, now);
        }

        _stepped = false;
        return _board.Deadline;
    }

    private void Step(Input input, byte[] buffer, int offset, int count, long now)
    {
        _stepped = true;
        _board.Step(input, buffer, offset, count, now);
        _board.NoteDeadline();
        Transcript output = _board.Output;
        _tape.AddRange([
            (byte)Phase, (byte)Packet, (byte)input, .. BitConverter.GetBytes(checked((int)now)),
            .. BitConverter.GetBytes((short)count), .. BitConverter.GetBytes((short)output.Length),
            .. buffer.AsSpan(offset, count), .. output.Buffer.AsSpan(0, output.Length),
        ]);
        output.Length = 0;
    }
}
