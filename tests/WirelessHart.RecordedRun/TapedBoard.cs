using System;
using System.Collections;
using WirelessHart.Mote;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.RecordedRun;

/// <summary>
/// A board that is the same on every runtime, so that the bytes and times given to its mote decide the whole run. It
/// notes what the mote writes to its UARTs and its flash, and each deadline that the mote names.
/// </summary>
public sealed class TapedBoard : IBoard, IStorage, IRandom
{
    internal readonly Transcript Output = new();
    internal long Deadline;

    private readonly ArrayList _names = new();
    private readonly ArrayList _files = new();
    private SerialMote? _mote;
    private int _seed = 1;

    long IBoard.SerialNumber => 0x001B1E_E0FF_0000AA;

    byte[]? IBoard.FactoryJoinKey => null;

    bool IBoard.IsSupplyLow => false;

    float IBoard.Temperature => float.NaN;

    /// <summary>What is sent through these ports also goes to the lines, if there are any.</summary>
    public MotePorts CreatePorts(IAes aes, ICrc32 crc, IUart? host = null, IUart? radio = null) =>
        new(new Tap('H', Output, host), new Tap('R', Output, radio), this, aes, crc, this, this);

    public void Boot(MotePorts ports) => _mote = new SerialMote(ports);

    /// <summary>One turn of a board's main loop.</summary>
    internal void Step(Input input, byte[] buffer, int offset, int count, long now)
    {
        if (input == Input.HostBytes)
        {
            _mote!.OnHostBytes(buffer, offset, count, now);
        }
        else if (input == Input.RadioBytes)
        {
            _mote!.OnRadioBytes(buffer, offset, count, now);
        }

        Deadline = _mote!.Poll(now);
    }

    /// <summary>Ends the output of a step. Set its length to 0 before the next.</summary>
    internal void NoteDeadline() => Output.Add('T', BitConverter.GetBytes(Deadline), 0, sizeof(long));

    long IBoard.TakeTimeStrobe() => Time.Never;

    void IBoard.Reset() => throw new InvalidOperationException("The mote reset itself.");

    void IBoard.Sleep() => throw new InvalidOperationException("The mote went to sleep.");

    int IRandom.Below(int limit)
    {
        // Park and Miller's generator.
        _seed = (int)(_seed * 48271L % int.MaxValue);
        return _seed % limit;
    }

    byte[]? IStorage.Read(string name) => _names.Contains(name) ? (byte[]?)_files[_names.IndexOf(name)] : null;

    bool IStorage.Write(string name, byte[] content)
    {
        Output.Add('F', content, 0, content.Length);
        return Keep(name, Bytes.Slice(content, 0, content.Length));
    }

    bool IStorage.Delete(string name) => Keep(name, null);

    private bool Keep(string name, byte[]? content)
    {
        if (!_names.Contains(name))
        {
            _names.Add(name);
            _files.Add(null);
        }

        _files[_names.IndexOf(name)] = content;
        return true;
    }

    private sealed class Tap(char port, Transcript output, IUart? line) : IUart
    {
        public void Write(byte[] buffer, int offset, int count)
        {
            output.Add(port, buffer, offset, count);
            line?.Write(buffer, offset, count);
        }
    }
}
