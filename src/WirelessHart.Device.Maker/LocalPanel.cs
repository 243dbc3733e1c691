using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// The application's side of the configuration: what a display shows and what buttons do. Write protection and any
/// master's lock refuse its changes (SPEC-151 6.4.2). Poll the host after making one.
/// </summary>
public sealed class LocalPanel : DeviceFeature
{
    private const int DataAt = CommandReader.ErrorLength;
    private const int NotYet = -1;

    private int _changeCounter = NotYet;
    private bool _started;
    private bool _wasReset;

    /// <summary>Raised in the first poll, and in the poll after each stored change of configuration.</summary>
    public event DeviceAction? Changed;

    /// <summary>
    /// Raised when command 42 has reset the instrument. The mote is still leaving the network, so bring your hardware
    /// to its starting state here, and leave the restart of the mote to the host.
    /// </summary>
    public event DeviceAction? Reset;

    /// <summary>The tag of command 18.</summary>
    public string Tag => Unpack(Read(13), 0, 8);

    /// <summary>The descriptor of command 18.</summary>
    public string Descriptor => Unpack(Read(13), 6, 16);

    /// <summary>The message of command 17.</summary>
    public string Message => Unpack(Read(12), 0, 32);

    /// <summary>The long tag of command 22.</summary>
    public string LongTag => Latin1Text.Read(Read(20), DataAt, 32);

    /// <summary>The variable that is the PV.</summary>
    public DeviceVariable Primary => Hosted.Variables.Primary;

    /// <summary>The PV at 0 % of its range, in its declared units.</summary>
    public float LowerRange => RangeValue(7);

    /// <summary>The PV at 100 % of its range, in its declared units.</summary>
    public float UpperRange => RangeValue(3);

    private DeviceCore Hosted => Device?.Network != null
        ? Device
        : throw new InvalidOperationException("The panel needs an instrument, and the instrument a host.");

    /// <summary>The units that masters chose for a variable.</summary>
    public Unit UnitsOf(DeviceVariable variable) => (Unit)Own(variable).Units;

    /// <summary>The damping of a variable, in seconds.</summary>
    public float DampingOf(DeviceVariable variable) => Own(variable).TimeConstant;

    /// <summary>Converts a value from a variable's declared units to those that masters chose.</summary>
    public float InChosenUnits(DeviceVariable variable, float value) => Own(variable).InUnits(value, variable.Units);

    /// <summary>Reads a variable's sensor now, and returns its value in the declared units.</summary>
    public float Measure(DeviceVariable variable)
    {
        // Between polls the instrument's time stands still, so it would take its last reading for a new one.
        if (Own(variable).TimeConstant == 0)
        {
            variable.Forget();
        }

        return variable.Acquire(Device.Now).Reading;
    }

    /// <summary>The ZERO button: the PV becomes the lower range value, and the span is kept (SPEC-151 7.5).</summary>
    public CommandResult Zero()
    {
        Measure(Primary);
        return Send(37);
    }

    /// <summary>The SPAN button: the PV becomes the upper range value (SPEC-151 7.4).</summary>
    public CommandResult Span()
    {
        Measure(Primary);
        return Send(36);
    }

    /// <summary>Carries out a command as if a master had sent it, such as 43 to trim the PV to zero.</summary>
    public CommandResult Send(int command, params byte[] data)
    {
        if (command is < 0 or > 0xFFFF || data.Length > 0xFF)
        {
            throw new ArgumentException("A command has a 16-bit number and up to 255 bytes of data.");
        }

        return _started
            ? (CommandResult)Run(command, data)[DataAt - 1]
            : throw new InvalidOperationException("The panel can send commands only after the host's first poll.");
    }

    // The first restart is the power-up, and only command 42 brings another.
    internal override void Restart()
    {
        _wasReset = _started;
        _started = true;
    }

    internal override long Poll(long now)
    {
        if (_wasReset)
        {
            _wasReset = false;
            Reset?.Invoke();
        }

        if (_changeCounter != Device.Status.ChangeCounter)
        {
            _changeCounter = Device.Status.ChangeCounter;
            Changed?.Invoke();
        }

        return Time.Never;
    }

    private static string Unpack(byte[] response, int at, int count)
    {
        var characters = new char[count];
        int length = 0;
        for (int index = 0; index < count; index++)
        {
            int bits = (int)(Bytes.Read(response, DataAt + at + (index / 4 * 3), 3) >> (18 - (6 * (index & 3)))) & 0x3F;
            characters[index] = (char)(bits < ' ' ? bits + 0x40 : bits);
            length = bits == ' ' ? length : index + 1;
        }

        return length == 0 ? "" : new string(characters, 0, length);
    }

    private DeviceVariable Own(DeviceVariable variable) => variable?.Owner == Hosted.Variables
        ? variable
        : throw new ArgumentException("That variable is not this instrument's.");

    private float RangeValue(int at)
    {
        byte[] response = Read(15);
        return Primary.FromUnits(Floats.Read(response, DataAt + at), response[DataAt + 2]);
    }

    private byte[] Read(int command) => Run(command, []);

    // The panel speaks as the network manager, which can hold no lock. It has a dispatcher of its own, since a handler
    // may be what is asking.
    private byte[] Run(int command, byte[] data)
    {
        byte[] request = new ByteWriter(CommandReader.HeaderLength + data.Length)
            .UInt16(command).Byte(data.Length).Copy(data).Buffer;
        var response = new ByteWriter(Packets.MostPayload);
        int master = Hosted.Master, room = Device.ResponseRoom;
        Device.Dispatcher.Nested().Run(Masters.Manager, request, 0, request.Length, response, response.Room);
        Device.Master = master;
        Device.ResponseRoom = room;
        return response.Buffer;
    }
}
