using System.Text;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Simulation.Wired;

/// <summary>
/// A plain wired temperature transmitter of HART 5, 6 or 7. It shares no command with the field-device library, which
/// knows only HART 7. Its manufacturer and device type are made up.
/// </summary>
internal sealed class WiredInstrument
{
    private const int Celsius = 32;
    private const int ConfigurationChanged = 0x40;
    private const int MoreStatus = 0x10;

    private readonly int _revision;
    private readonly int _deviceId;

    // The data of the commands that only store what they are given, by the number that reads them.
    private readonly Dictionary<int, byte[]> _labels = [];
    private int _changes;
    private bool _changed;

    public WiredInstrument(int revision, int deviceId, int pollingAddress, string tag)
    {
        (_revision, _deviceId, PollingAddress) = (revision, deviceId, pollingAddress);
        string packable = string.Concat(tag.ToUpperInvariant().Select(each => each is < ' ' or > '_' ? '?' : each));
        Fields.Pack(revision == 5 ? packable : "", _labels[12] = new byte[24], 0, 32);
        Fields.Pack($"TT-{deviceId % 100_000}", _labels[13] = [.. new byte[18], 1, 1, 0], 0, 24);
        if (revision > 5)
        {
            _labels[20] = Encoding.Latin1.GetBytes(tag.PadRight(32, '\0'));
        }
    }

    public long UniqueId => ((_revision == 7 ? 0xE0FEL : 0xF9FEL) << 24) | (long)_deviceId;

    public long Address => UniqueId & 0x3F_FFFF_FFFF;

    public int PollingAddress { get; private set; }

    public bool IsBursting { get; set; }

    public int BurstCommand { get; private set; } = 3;

    /// <summary>The bits of its device status that tell of a fault.</summary>
    public int Faults { get; set; }

    /// <summary>The first byte of command 48.</summary>
    public byte OwnStatus { get; set; }

    /// <summary>A reading in place of the slow swing.</summary>
    public float? Temperature { get; set; }

    /// <summary>Carries out a command, and returns the response code, the device status and the data.</summary>
    public byte[] Answer(int command, byte[] request, long now)
    {
        var data = new ByteWriter(byte.MaxValue);
        float value = Temperature
            ?? (float)Math.Round(60 + (_deviceId % 16) + (5 * Math.Sin((now / (200.0 * Time.Second)) + _deviceId)), 2);
        int code = command switch
        {
            0 => Identify(data),
            1 => Done(data.Byte(Celsius).Float(value)),
            2 => Done(data.Float(4).Float(value)),
            3 => Done(data.Float(4).Byte(Celsius).Float(value).Byte(Celsius).Float(21)),
            9 when _revision > 5 => ReadVariables(request, value, now, data),
            48 => Done(data.Byte(OwnStatus).Copy(new byte[_revision == 7 ? 8 : 5])),
            _ when _labels.TryGetValue(command, out byte[]? label) => Done(data.Copy(label)),
            _ => Write(command, request, data),
        };
        int status = Faults | (_changed ? ConfigurationChanged : 0) | (OwnStatus != 0 ? MoreStatus : 0);
        return [(byte)code, (byte)status, .. code == HartCode.Success ? data.ToArray() : []];
    }

    private static int Done(ByteWriter _) => HartCode.Success;

    private int Identify(ByteWriter data)
    {
        data.Byte(254).Integer(UniqueId >> 24, 2).Byte(5).Byte(_revision).Byte(1).Byte(1).Byte(1 << 3).Byte(0)
            .Integer(_deviceId, 3).Byte(5).Byte(1).UInt16(_changes).Byte(0).UInt16(0x60FF).UInt16(0x60FF).Byte(1);
        data.Length = _revision switch { 5 => 12, 6 => 17, _ => 22 };
        return HartCode.Success;
    }

    private int ReadVariables(byte[] codes, float value, long now, ByteWriter data)
    {
        const int TemperatureClass = 64;
        data.Byte(0);
        foreach (byte code in codes.Take(_revision == 7 ? 8 : 4))
        {
            data.Byte(code).Byte(TemperatureClass).Byte(Celsius).Float(code == 1 ? 21 : value)
                .Byte(VariableStatus.Good);
        }

        data.Integer(Time.ToHart(now % (86_400 * Time.Second)), _revision == 7 ? 4 : 0);
        return codes.Length == 0 ? HartCode.TooFewDataBytes : HartCode.Success;
    }

    private int Write(int command, byte[] request, ByteWriter data)
    {
        int label = command switch { 17 => 12, 18 => 13, 22 => 20, _ => 0 };
        int length = command is 6 or 108 or 109 ? 1
            : command == 38 ? 0
            : _labels.GetValueOrDefault(label)?.Length ?? -1;
        if (length < 0 || request.Length < length)
        {
            return length < 0 ? HartCode.NotImplemented : HartCode.TooFewDataBytes;
        }

        PollingAddress = command == 6 ? request[0] & 0x3F : PollingAddress;
        BurstCommand = command == 108 && request[0] is 1 or 2 or 3 ? request[0] : BurstCommand;
        IsBursting = command == 109 ? request[0] != 0 : IsBursting;
        if (label != 0)
        {
            _labels[label] = request[..length];
        }

        _changed = command != 38;
        _changes += _changed ? 1 : 0;
        return Done(data.Copy(request, 0, length));
    }
}
