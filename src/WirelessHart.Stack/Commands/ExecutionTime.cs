using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Stack.Commands;

/// <summary>The ASN that may end commands 961, 963 and 965. Without it they act at once.</summary>
internal static class ExecutionTime
{
    private const int InvalidExecutionTime = 66;

    public static bool IsPresent(CommandReader request, int at) => request.Length > at;

    /// <summary>The slot in which to act, or 0 for now.</summary>
    public static long Read(CommandReader request, int at) =>
        IsPresent(request, at) ? request.Integer(at, Advertisement.AsnLength) : 0;

    /// <summary>
    /// Returns success, or the code for a field that is cut short, in the past, or too much to repeat.
    /// </summary>
    public static int Check(CommandReader request, int at, int room, long asn) =>
        !IsPresent(request, at) ? HartCode.Success
        : request.Length < at + Advertisement.AsnLength ? HartCode.TooFewDataBytes
        : room < at + Advertisement.AsnLength ? HartCode.PayloadTooLong
        : Read(request, at) < asn ? InvalidExecutionTime
        : HartCode.Success;

    /// <summary>The length of the field as the response repeats it.</summary>
    public static int Length(CommandReader request, int at) => IsPresent(request, at) ? Advertisement.AsnLength : 0;
}
