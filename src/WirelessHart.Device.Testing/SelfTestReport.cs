namespace WirelessHart.Device;

/// <summary>What <see cref="InstrumentSelfTest"/> found.</summary>
public sealed class SelfTestReport
{
    internal SelfTestReport(int commands, SelfTestFailure[] failures, int[] refused)
    {
        Commands = commands;
        Failures = failures;
        Refused = refused;
    }

    /// <summary>Whether nothing failed.</summary>
    public bool Passed => Failures.Length == 0;

    /// <summary>How many commands were swept.</summary>
    public int Commands { get; }

    /// <summary>At most one for each command and rule.</summary>
    public SelfTestFailure[] Failures { get; }

    /// <summary>
    /// The standard commands that refused the test's request with a proper code, as 43 does while the PV is far from
    /// zero. What they do when they succeed was not tested.
    /// </summary>
    public int[] Refused { get; }

    /// <summary>A summary, and a line for each failure.</summary>
    public override string ToString()
    {
        string text = Commands + " commands swept, " + Failures.Length + " failed checks.";
        for (int index = 0; index < Refused.Length; index++)
        {
            text += (index == 0 ? " Tested only as far as a refusal: " : ", ") + Refused[index];
        }

        text += Refused.Length == 0 ? "" : ".";
        foreach (SelfTestFailure failure in Failures)
        {
            text += "\n" + failure.ToString();
        }

        return text;
    }
}
