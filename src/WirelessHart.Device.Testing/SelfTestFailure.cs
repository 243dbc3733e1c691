namespace WirelessHart.Device;

/// <summary>One way in which a command breaks the standard or its own declaration.</summary>
public sealed class SelfTestFailure
{
    internal SelfTestFailure(int command, SelfTestRule rule, string section, string finding)
    {
        Command = command;
        Rule = rule;
        Section = section;
        Finding = finding;
    }

    /// <summary>The command's number.</summary>
    public int Command { get; }

    /// <summary>The kind of rule that it breaks.</summary>
    public SelfTestRule Rule { get; }

    /// <summary>Where the rule is written.</summary>
    public string Section { get; }

    /// <summary>What the command did, as the rest of a sentence about it.</summary>
    public string Finding { get; }

    /// <summary>The command, the finding and the section.</summary>
    public override string ToString() => "Command " + Command + " " + Finding + " [" + Section + "]";
}
