using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Mesh;

/// <summary>Bytes that are not HART, which a device published behind 00 00 FC 12 (Serial API Guide 5.13).</summary>
/// <param name="Data">The bytes after that prefix.</param>
/// <param name="ArrivedAt">The time on the gateway's clock.</param>
internal sealed record RawPayload(byte[] Data, long ArrivedAt)
{
    /// <summary>Returns null if what follows the status bytes is HART responses. Raw data have no byte count.</summary>
    public static RawPayload? In(byte[] packet, int offset, int count, long now) =>
        count >= 2 && Bytes.ReadUInt16(packet, offset) == CommandNumber.RawData
            ? new RawPayload(Bytes.Slice(packet, offset + 2, count - 2), now)
            : null;
}
