using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Captures.Decoding;

/// <summary>A request, or a response with its code. The data do not include the code, and may hold keys.</summary>
internal sealed record HartCommand(int Number, int? Code, byte[] Data)
{
    /// <summary>Whether this is a request, or the response to one that was carried out.</summary>
    public bool TookEffect => Code is not { } code || HartCode.IsSuccessOrWarning(code);

    public int UInt16(int at) => Bytes.ReadUInt16(Data, at);

    /// <summary>The optional execution time that ends a request, or zero for "at once".</summary>
    public long ExecutionAsn(int at) =>
        Data.Length >= at + Advertisement.AsnLength ? Bytes.Read(Data, at, Advertisement.AsnLength) : 0;
}
