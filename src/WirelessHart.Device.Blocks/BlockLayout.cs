namespace WirelessHart.Device.Blocks;

/// <summary>The fields of commands 111 and 112, and the rules that this project gives them.</summary>
/// <remarks>
/// SPEC-190 is not public, so the rules are our own. Each end picks a starting count at the opening. The count of the
/// end that sends the block numbers its bytes, modulo 65,536: in a segment it is that of the first byte, and from the
/// other end that of the first byte still wanted. The other count never moves, and so tells this transfer from any
/// earlier one. The last segment has the function "ready to close". A block that was written takes effect only when
/// command 111 closes the port, with the count behind its last byte.
/// </remarks>
internal static class BlockLayout
{
    public const int Control = 111;
    public const int Segment = 112;

    // Both commands, both ways. In 111 the length is that of the longest segment, and a request ends before the
    // device's count.
    public const int PortAt = 0;
    public const int FunctionAt = 1;
    public const int LengthAt = 2;
    public const int MasterCountAt = 3;
    public const int DeviceCountAt = 5;
    public const int HeaderLength = 7;

    public const int Transfer = 0;
    public const int Open = 1;
    public const int Reset = 2;
    public const int ReadyToClose = 3;
    public const int Closed = 4;

    public const int SegmentLengthChanged = 8;
    public const int PortNotFound = 9;
    public const int NotOpen = 9;
    public const int PortInUse = 10;
    public const int AllPortsInUse = 11;
    public const int SegmentTooSmall = 12;

    /// <summary>Over the air a device sends so many bytes unasked, from the first that is wanted.</summary>
    public const int Window = 8192;

    /// <summary>The position in the block that a count stands for: the one nearest to a known position.</summary>
    public static int Position(int count, int startingCount, int near) =>
        near + ((count - startingCount - near + 0x8000) & 0xFFFF) - 0x8000;
}
