namespace WirelessHart.Stack.Join;

/// <summary>How far a join has come (SPEC-085 9.4.2.2 and 9.4.2.3).</summary>
internal enum JoinStep
{
    None,
    ActiveSearch,
    PassiveSearch,

    /// <summary>It has the network's time, and waits for more advertisers to choose from.</summary>
    Collecting,

    Requesting,

    /// <summary>It has keys and a nickname, but only join links.</summary>
    LooselyCoupled,
}
