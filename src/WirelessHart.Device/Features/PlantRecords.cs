using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// Where the instrument is installed: country and restriction to SI units, position, location, process unit and unit
/// tag. Commands 57, 58, 512, 513 and 516-521.
/// </summary>
public sealed class PlantRecords : DeviceFeature
{
    private const int NotAllSi = 9;
    private const int LastLocationMethod = 8;

    private const int UnitTagAt = 0;
    private const int CountryAt = 21;
    private const int PositionAt = 24;
    private const int LocationAt = 37;
    private const int ProcessUnitAt = 69;

    private readonly byte[] _settings = new byte[ProcessUnitAt + 32];

    internal override ushort[] Commands =>
    [
        57, 0, 21, Reads,
        58, 21, 21, Configures,
        512, 0, 3, Reads,
        513, 3, 3, Configures,
        516, 0, 13, Reads,
        517, 13, 13, Configures,
        518, 0, 32, Reads,
        519, 32, 32, Configures,
        520, 0, 32, Reads,
        521, 32, 32, Configures,
    ];

    internal override void Attach()
    {
        Device.Configuration.Add(Section.Records, _settings);
        IdentityCommands.PresetLabel(_settings, UnitTagAt, "");
        _settings[CountryAt] = _settings[CountryAt + 1] = (byte)' ';
    }

    internal override void Apply() => Device.Variables.SiUnitsOnly = _settings[CountryAt + 2] != 0;

    internal override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        57 => response.Show(_settings, UnitTagAt, 21),
        58 => request.Keep(response, 0, _settings, UnitTagAt, 21),
        512 => response.Show(_settings, CountryAt, 3),
        513 => request.Byte(2) > 1 || !IsLetter(request.Byte(0)) || !IsLetter(request.Byte(1))
            ? HartCode.InvalidSelection
            : request.Byte(2) == 1 && !UsesOnlySi() ? NotAllSi
            : request.Keep(response, 0, _settings, CountryAt, 3),
        516 => response.Show(_settings, PositionAt, 13),
        517 => WritePosition(request, response),
        518 => response.Show(_settings, LocationAt, 32),
        519 => request.Keep(response, 0, _settings, LocationAt, 32),
        520 => response.Show(_settings, ProcessUnitAt, 32),
        _ => request.Keep(response, 0, _settings, ProcessUnitAt, 32),
    };

    // Spaces are how the country leaves the factory, so a master may write them back.
    private static bool IsLetter(int character) => character is ' ' or (>= 'A' and <= 'Z') or (>= 'a' and <= 'z');

    private bool UsesOnlySi()
    {
        bool onlySi = Device.Range.IsSi;
        foreach (DeviceVariable variable in Device.Variables.Declared)
        {
            onlySi &= UnitConversion.IsSi(variable.Units, variable.Class);
        }

        foreach (AnalogOutput output in (Device.Analog as AnalogOutputs)?.Outputs ?? [])
        {
            onlySi &= output.Range.IsSi;
        }

        return onlySi;
    }

    private int WritePosition(CommandReader request, ByteWriter response)
    {
        int code = Fields.CheckRange(request.Real(0), -90, 90);
        code = code != HartCode.Success ? code : Fields.CheckRange(request.Real(4), -180, 180);
        return code != HartCode.Success ? code
            : request.Byte(8) > LastLocationMethod ? HartCode.InvalidSelection
            : request.Keep(response, 0, _settings, PositionAt, 13);
    }
}
