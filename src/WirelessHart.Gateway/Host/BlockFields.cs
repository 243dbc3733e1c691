using WirelessHart.Protocol;
using static WirelessHart.Device.Blocks.BlockLayout;

namespace WirelessHart.Gateway.Host;

/// <summary>The data of a command 112, either way, or of a response to command 111.</summary>
internal sealed record BlockFields(int Port, int Function, int Length, int MasterCount, int DeviceCount, byte[] Data)
{
    public bool IsLast => Function == ReadyToClose;

    /// <summary>Returns null if the bytes end too soon.</summary>
    public static BlockFields? Parse(int number, byte[] bytes) =>
        bytes.Length < HeaderLength || (number == Segment && bytes.Length < HeaderLength + bytes[LengthAt])
            ? null
            : new(
                bytes[PortAt], bytes[FunctionAt], bytes[LengthAt], Bytes.ReadUInt16(bytes, MasterCountAt),
                Bytes.ReadUInt16(bytes, DeviceCountAt),
                number == Segment ? bytes[HeaderLength..(HeaderLength + bytes[LengthAt])] : []);

    /// <summary>A command 112 of the transfer that this response opened, with each count moved on.</summary>
    public byte[] Next(int masterBytes, int deviceBytes, bool isLast = false, ReadOnlySpan<byte> data = default) =>
    [
        .. new ByteWriter(HeaderLength).Byte(Port).Byte(isLast ? ReadyToClose : Transfer).Byte(data.Length)
            .UInt16(MasterCount + masterBytes).UInt16(DeviceCount + deviceBytes).Buffer,
        .. data,
    ];
}
