using System.Text;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Simulation.Bench;

/// <summary>Who a bench device says it is. Its device type and manufacturer are made up.</summary>
internal sealed record SensorIdentity(int DeviceId, string Name)
{
    public const int DeviceType = 0xE0FF;
    public const int Manufacturer = 0x60FF;

    private const long HartOui = 0x001B1E;

    /// <summary>The HART OUI, then the unique id.</summary>
    public long LongAddress => (HartOui << 40) | ((long)DeviceType << 24) | (long)DeviceId;

    /// <summary>The data of command 0.</summary>
    public byte[] UniqueIdentifier()
    {
        const int Preambles = 5, HartRevision = 7, WirelessSignalling = 4;
        const int IeeeRadio = 0x08, WirelessProcessDevice = 129;
        return new ByteWriter(ApiLimits.IdentityLength).Byte(254).UInt16(DeviceType).Byte(Preambles).Byte(HartRevision)
            .Byte(1).Byte(1).Byte((1 << 3) | WirelessSignalling).Byte(IeeeRadio).Integer(DeviceId, 3).Byte(Preambles)
            .Byte(1).UInt16(0).Byte(0).UInt16(Manufacturer).UInt16(Manufacturer).Byte(WirelessProcessDevice).Buffer;
    }

    /// <summary>The data of command 20.</summary>
    public byte[] LongTag() => Encoding.Latin1.GetBytes(Name.PadRight(ApiLimits.LongTagLength, '\0'));
}
