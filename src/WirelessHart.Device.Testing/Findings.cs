using System.Collections;

namespace WirelessHart.Device;

/// <summary>Collects the self-test's results, and keeps the first failure of each command and rule.</summary>
internal sealed class Findings
{
    private readonly ArrayList _failures = [];
    private readonly ArrayList _refused = [];

    public void Fail(CommandRule command, SelfTestRule rule, string section, string finding)
    {
        foreach (SelfTestFailure earlier in _failures)
        {
            if (earlier.Command == command.Number && earlier.Rule == rule)
            {
                return;
            }
        }

        _failures.Add(new SelfTestFailure(command.Number, rule, section, finding));
    }

    public bool HasFailed(CommandRule command)
    {
        bool failed = false;
        foreach (SelfTestFailure failure in _failures)
        {
            failed |= failure.Command == command.Number;
        }

        return failed;
    }

    public void NoteRefusal(CommandRule command) => _refused.Add(command);

    public SelfTestReport Report(int commands)
    {
        var failures = new SelfTestFailure[_failures.Count];
        for (int index = 0; index < failures.Length; index++)
        {
            failures[index] = (SelfTestFailure)_failures[index]!;
        }

        var refused = new int[_refused.Count];
        for (int index = 0; index < refused.Length; index++)
        {
            refused[index] = ((CommandRule)_refused[index]!).Number;
        }

        return new SelfTestReport(commands, failures, refused);
    }
}
