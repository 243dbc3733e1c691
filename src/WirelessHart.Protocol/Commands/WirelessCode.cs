namespace WirelessHart.Protocol.Commands;

/// <summary>
/// The response codes of SPEC-155 that several commands share, or that both a mote and a gateway need. A number means
/// what its name says only for those commands.
/// </summary>
internal static class WirelessCode
{
    /// <summary>Command 815.</summary>
    public const int AlreadyListed = 8;

    /// <summary>Commands 773 and 774.</summary>
    public const int ChangePending = 8;

    /// <summary>Command 773.</summary>
    public const int InvalidNetworkId = 65;

    /// <summary>Commands 768 and 961.</summary>
    public const int KeyChangeFailed = 65;

    /// <summary>The commands that add to a table.</summary>
    public const int NoMoreEntries = 65;

    /// <summary>The commands that read or delete one entry of a table.</summary>
    public const int NotFound = 65;

    /// <summary>Command 967.</summary>
    public const int LinkExists = 66;

    /// <summary>Command 823.</summary>
    public const int NoRoomForSession = 66;

    /// <summary>Command 801.</summary>
    public const int InvalidReason = 66;

    /// <summary>Command 801.</summary>
    public const int NotOwner = 68;
}
