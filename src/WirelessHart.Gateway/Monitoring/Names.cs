using System.Text;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Platform.Desktop;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>Names a device for people: by its long tag, or else by its address.</summary>
internal static class Names
{
    public static string Address(long address) => $"{address:x16}";

    public static string Of(DeviceRecord? device) => device switch
    {
        null => "a neighbour",
        { IsAccessPoint: true } => $"Access point {device.LongAddress & 0xFF}",
        _ => Of(device.LongAddress, device.LongTag),
    };

    public static string Of(long address, byte[] longTag) =>
        Encoding.Latin1.GetString(longTag).TrimEnd('\0', ' ', '\u00A0') is { Length: > 0 } tag
            ? SafeText.OneLine(tag)
            : Address(address);
}
