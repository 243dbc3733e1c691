using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>Tells the requests that only read from those that may change something.</summary>
internal static class CommandKinds
{
    /// <summary>
    /// Whether the standards say that a request changes nothing. A maker's own command is never taken for a read.
    /// </summary>
    public static bool IsRead(int number, ReadOnlySpan<byte> arguments) => number switch
    {
        // With more data these two acknowledge what they report.
        48 => arguments.IsEmpty,
        CommandNumber.AcknowledgeEvent => arguments.Length <= 1,
        FrameRouter.Aggregate => HoldsOnlyReads(arguments.ToArray()),
        <= 3 or (>= 7 and <= 9) or (>= 11 and <= 16) or 20 or 21 => true,
        33 or 50 or 54 or 57 or (>= 60 and <= 63) or 70 or (>= 73 and <= 76) or 80 or 81 or (>= 84 and <= 86) => true,
        90 or 91 or (>= 93 and <= 96) or 98 or 101 or 105 or 110 or 114 or 115 => true,
        512 or 515 or 516 or 518 or 520 or 523 or 528 or 529 or 532 => true,
        769 or 772 or 774 or (>= 776 and <= 791) or 794 or 796 or 798 or 800 => true,
        (>= 802 and <= 804) or 806 or 808 or 810 or 812 or 814 or 817 or 819 or 822 or (>= 832 and <= 835) => true,
        840 or 841 or 843 or 844 or 846 or 852 or (>= 855 and <= 857) or 859 or 860 or 862 => true,
        _ => number == CommandNumber.ReadModuleRevision,
    };

    private static bool HoldsOnlyReads(byte[] arguments)
    {
        for (CommandReader inner = new CommandReader().Start(arguments, 1, arguments.Length - 1); inner.MoveNext();)
        {
            if (!IsRead(inner.Number, arguments.AsSpan(inner.Offset, inner.Length)))
            {
                return false;
            }
        }

        return true;
    }
}
