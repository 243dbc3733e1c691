namespace WirelessHart.Device;

/// <summary>The rules that the self-test applies to each command.</summary>
public enum SelfTestRule
{
    /// <summary>The command runs without a fault, in time, and a maker's own accepts its example.</summary>
    Execution,

    /// <summary>The handler keeps to the request's length, and the response has its own.</summary>
    Lengths,

    /// <summary>A request that is cut short, or whose response would not fit, is refused.</summary>
    Truncation,

    /// <summary>Every response code is a listed one.</summary>
    ListedCodes,

    /// <summary>No setting changes under write protection or another master's lock.</summary>
    Protection,

    /// <summary>A write that succeeds counts once, and nothing else counts or changes a setting.</summary>
    ChangeCounter,

    /// <summary>What was written is there after a restart, and comes from the instrument's storage.</summary>
    Restart,
}
