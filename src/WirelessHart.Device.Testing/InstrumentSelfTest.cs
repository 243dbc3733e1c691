using System;
using System.Collections;
using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>Declares an instrument anew, as its firmware does at each start.</summary>
public delegate FieldDevice InstrumentFactory();

/// <summary>Tests every command of an instrument against the standard and the maker's declaration.</summary>
public static class InstrumentSelfTest
{
    /// <summary>Sweeps the commands, in simulated time and with storage in memory.</summary>
    /// <param name="create">
    /// Called several times for each command. The handlers and outputs really run, so give it stand-ins for hardware.
    /// </param>
    /// <param name="meanwhile">
    /// Called every simulated 100 ms, so that the stand-ins can supply readings and resume late answers.
    /// </param>
    public static SelfTestReport Run(InstrumentFactory create, DeviceAction? meanwhile = null)
    {
        var host = new TestHost(
            create ?? throw new ArgumentNullException(nameof(create)), new MemoryStorage(), meanwhile);
        CommandRule[] rules = CommandRule.Of(host);
        var findings = new Findings();
        var sweep = new CommandSweep(create, meanwhile, SteadyReads(host, rules, findings), findings);
        foreach (CommandRule rule in rules)
        {
            sweep.Run(rule);
        }

        return findings.Report(rules.Length);
    }

    // A read that drifts is reported once and then left out, or every other command would be blamed for it.
    private static CommandRule[] SteadyReads(TestHost host, CommandRule[] rules, Findings findings)
    {
        ArrayList steady = [];
        foreach (CommandRule rule in rules)
        {
            if (rule.ShowsSettings)
            {
                var before = new SettingsView(host, [rule]);
                host.Wait(rule.Own == null ? 0 : 10 * Time.Second);
                if (before.Difference(new SettingsView(host, [rule])) == null)
                {
                    steady.Add(rule);
                }
                else
                {
                    findings.Fail(rule, SelfTestRule.ChangeCounter, CommandSweep.CounterSection,
                        "is to show settings, but its answer changes with no write. Live data are ReadsLiveData.");
                }
            }
        }

        var reads = new CommandRule[steady.Count];
        for (int index = 0; index < reads.Length; index++)
        {
            reads[index] = (CommandRule)steady[index]!;
        }

        return reads;
    }
}
