using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Core;

/// <summary>Identity, addresses and labels: the universal commands that do not concern a variable, and 59.</summary>
internal sealed class IdentityCommands(DeviceIdentity identity) : DeviceFeature
{
    /// <summary>How 11, 21 and 73 answer when another instrument is meant. The wire carries no answer at all.</summary>
    public const int NotMeant = HartCode.InvalidSelection;

    private const int LeastPreambles = 5;
    private const int MostPreambles = 20;
    public const int LastPollingAddress = 63;

    // Common Tables 10, 11 and 57.
    private const int HasRadio = 0x08;
    private const int IsBridge = 0x04;

    private const int PollingAddressAt = 0;
    private const int LoopModeAt = 1;
    private const int PreamblesAt = 2;
    private const int MessageAt = 3;
    private const int TagAt = 27;
    private const int AssemblyAt = 48;
    private const int LongTagAt = 51;

    private readonly byte[] _settings = new byte[LongTagAt + ApiLimits.LongTagLength];

    public DeviceIdentity Declared => identity;

    public int PollingAddress
    {
        get => _settings[PollingAddressAt];
        set => _settings[PollingAddressAt] = (byte)value;
    }

    public int Preambles => _settings[PreamblesAt];

    public bool LoopEnabled
    {
        get => _settings[LoopModeAt] != 0;
        set => _settings[LoopModeAt] = (byte)(value ? 1 : 0);
    }

    internal override ushort[] Commands =>
    [
        0, 0, ApiLimits.IdentityLength, Reads,
        6, 1, 2, Configures,
        7, 0, 2, Reads,
        11, 6, ApiLimits.IdentityLength, Reads,
        12, 0, 24, Reads,
        13, 0, 21, Reads,
        16, 0, 3, Reads,
        17, 24, 24, Configures,
        18, 21, 21, Configures,
        19, 3, 3, Configures,
        20, 0, ApiLimits.LongTagLength, Reads,
        21, ApiLimits.LongTagLength, ApiLimits.IdentityLength, Reads,
        22, ApiLimits.LongTagLength, ApiLimits.LongTagLength, Configures,
        59, 1, 1, Configures,
    ];

    /// <summary>Fills in a tag, an empty descriptor, and the first date there is.</summary>
    public static void PresetLabel(byte[] settings, int at, string tag)
    {
        Fields.Pack(tag, settings, at, 8);
        Fields.Pack("", settings, at + 6, 16);
        settings[at + 18] = settings[at + 19] = 1;
    }

    public int WriteIdentity(ByteWriter response)
    {
        // A device that has command 74 says that it is a bridge (SPEC-151 7.42).
        bool adapts = Device.Dispatcher.Implements(74);
        response.Byte(254).UInt16(identity.DeviceType).Byte(LeastPreambles).Byte(7)
            .Byte(identity.DeviceRevision).Byte(identity.SoftwareRevision)
            .Byte((identity.HardwareRevision << 3) | CommonTable.WirelessSignalling)
            .Byte(adapts ? HasRadio | IsBridge : HasRadio).Integer(identity.DeviceId, 3)
            .Byte(Preambles).Byte(Device.Variables.Declared.Length - 1).UInt16(Device.Status.ChangeCounter)
            .Byte(Device.Status.Extended).UInt16(identity.Manufacturer).UInt16(identity.Manufacturer)
            .Byte(adapts ? CommonTable.WirelessProcessAdapter : CommonTable.WirelessProcessDevice);
        return HartCode.Success;
    }

    public int WriteLongTag(ByteWriter response) => response.Show(_settings, LongTagAt, ApiLimits.LongTagLength);

    internal override void Attach()
    {
        if (identity.HardwareRevision > 31)
        {
            throw new ArgumentException("The hardware revision goes up to 31.");
        }

        Device.Configuration.Add(Section.Identity, _settings);
        _settings[PreamblesAt] = LeastPreambles;
        Fields.Pack("", _settings, MessageAt, 32);
        PresetLabel(_settings, TagAt, identity.Tag);
        for (int index = 0; index < identity.LongTag.Length; index++)
        {
            if (index == ApiLimits.LongTagLength || identity.LongTag[index] > 0xFF)
            {
                throw new ArgumentException("A long tag has up to 32 Latin-1 characters.");
            }

            _settings[LongTagAt + index] = (byte)identity.LongTag[index];
        }
    }

    internal override bool HasSoundSettings() =>
        Preambles is >= LeastPreambles and <= MostPreambles && PollingAddress <= LastPollingAddress;

    internal override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        0 => WriteIdentity(response),
        6 => WritePollingAddress(request, response),
        7 => response.Show(_settings, PollingAddressAt, 2),
        11 => IdentifyByTag(request, response, TagAt, 6),
        12 => response.Show(_settings, MessageAt, 24),
        13 => response.Show(_settings, TagAt, 21),
        16 => response.Show(_settings, AssemblyAt, 3),
        17 => request.Keep(response, 0, _settings, MessageAt, 24),
        18 => DeviceClock.IsDate(request.Buffer, request.Offset + 18)
            ? request.Keep(response, 0, _settings, TagAt, 21)
            : CommandCode.InvalidDate,
        19 => request.Keep(response, 0, _settings, AssemblyAt, 3),
        20 => WriteLongTag(response),
        21 => IdentifyByTag(request, response, LongTagAt, ApiLimits.LongTagLength),
        22 => request.Keep(response, 0, _settings, LongTagAt, ApiLimits.LongTagLength),
        _ => request.Byte(0) > MostPreambles ? HartCode.TooLarge
            : request.Byte(0) < LeastPreambles ? HartCode.TooSmall
            : request.Keep(response, 0, _settings, PreamblesAt, 1),
    };

    private int IdentifyByTag(CommandReader request, ByteWriter response, int at, int length) =>
        Fields.Same(request.Buffer, request.Offset, _settings, at, length) ? WriteIdentity(response) : NotMeant;

    // A HART 5 master sends no mode, and expects the loop to carry the reading at address 0 only.
    private int WritePollingAddress(CommandReader request, ByteWriter response)
    {
        int address = request.Byte(0);
        int mode = request.Length > 1 ? request.Byte(1) : address == 0 ? 1 : 0;
        _settings[PollingAddressAt] = (byte)address;
        _settings[LoopModeAt] = (byte)mode;
        return address > LastPollingAddress ? HartCode.InvalidSelection
            : mode > 1 ? CommandCode.InvalidLoopMode
            : response.Show(_settings, PollingAddressAt, 2);
    }
}
