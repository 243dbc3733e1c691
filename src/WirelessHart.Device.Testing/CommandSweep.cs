using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Device;

/// <summary>Puts one command after another through the self-test, each on a new instrument.</summary>
internal sealed class CommandSweep(
    InstrumentFactory create, DeviceAction? meanwhile, CommandRule[] reads, Findings findings)
{
    public const string CounterSection = "SPEC-151 Annex A";

    private const string FormatSection = "SPEC-085 9.2.1.3";
    private const string ProtectionSection = "SPEC-307, response code 7";
    private const string LockSection = "SPEC-151 6.4.2";
    private const string RestartSection = "SPEC-151 7.10";

    private CommandRule _rule = null!;
    private TestHost _host = null!;

    // The configuration as it was last seen.
    private SettingsView _view = null!;

    public void Run(CommandRule rule)
    {
        _rule = rule;
        try
        {
            Start(new MemoryStorage());
            byte[] example = TryExample();
            TryOtherData(example.Length);

            Start(new MemoryStorage());
            TryTruncation(example);
            TryProtection(example);
        }
        catch (Exception fault)
        {
            Fail(SelfTestRule.Execution, rule.Section, "made the instrument throw: " + fault.Message);
        }
    }

    private static bool IsDone(byte[] answer) => HartCode.IsSuccessOrWarning(answer[0]);

    private void Start(IStorage storage)
    {
        _host = new TestHost(create, storage, meanwhile);
        ExampleRequests.Prepare(_rule.Number, _host);
        _view = new SettingsView(_host, reads);
    }

    private byte[] TryExample()
    {
        SettingsView factory = _view;
        byte[] example = _rule.Example(_host), answer = Try(example);
        if (IsDone(answer))
        {
            if (answer.Length - 1 != _rule.ResponseLength)
            {
                Fail(SelfTestRule.Lengths, _rule.Section,
                    "answered with " + (answer.Length - 1) + " bytes, not " + _rule.ResponseLength + ".");
            }

            TryRestart(factory);
        }
        else if (_rule.Own == null)
        {
            findings.NoteRefusal(_rule);
        }
        else if (!findings.HasFailed(_rule))
        {
            Fail(SelfTestRule.Execution, _rule.Section,
                "refused its example with code " + answer[0] + ". Give it an Example that it accepts.");
        }

        return example;
    }

    // The instrument in use is always the last one made, since that is the one which the stand-ins know.
    private void TryRestart(SettingsView factory)
    {
        SettingsView written = _view;
        IStorage storage = _host.Storage;
        if (_rule.Own != null && written.Difference(factory) != null)
        {
            // Such a value would outlive the restart only because this process does.
            Start(new MemoryStorage());
            if (_view.Difference(factory) is { } outside)
            {
                Fail(SelfTestRule.Restart, RestartSection, "keeps " + outside + " outside the instrument's storage.");
            }
        }

        Start(storage);
        if ((written.ChangeCounter == _view.ChangeCounter ? written.Difference(_view) : "its count") is { } lost)
        {
            Fail(SelfTestRule.Restart, RestartSection, "succeeded, but a restart lost " + lost + ".");
        }
    }

    // Zeros, ones, and a request with more bytes than the command knows.
    private void TryOtherData(int length)
    {
        var ones = new byte[length + 4];
        for (int index = 0; index < ones.Length; index++)
        {
            ones[index] = 0xFF;
        }

        if (length > 0)
        {
            Try(new byte[length]);
            Try(Bytes.Slice(ones, 0, length));
        }

        Try(ones);
    }

    private void TryTruncation(byte[] example)
    {
        for (int length = 0; length < _rule.LeastLength; length++)
        {
            int code = _host.Ask(_rule.Number, Bytes.Slice(example, 0, length))[0];
            if (code != HartCode.TooFewDataBytes)
            {
                Fail(SelfTestRule.Truncation, _rule.Section,
                    "answered " + length + " bytes with code " + code + ", not 5.");
            }
        }

        const int RoomForCodeAlone = Tpdu.StatusLength + CommandReader.ErrorLength;
        if (_rule.ResponseLength > 0
            && _host.Ask(_rule.Number, example, room: RoomForCodeAlone)[0] != HartCode.PayloadTooLong)
        {
            Fail(SelfTestRule.Truncation, FormatSection, "did not answer code 60 where its response had no room.");
        }

        RequireUnchanged(SelfTestRule.Truncation, FormatSection, "in a request that was cut short");
    }

    private void TryProtection(byte[] example)
    {
        _host.Device.WriteProtected = true;
        TryGuarded(example, _rule.WhenProtected, ProtectionSection, "under write protection");
        _host.Device.WriteProtected = false;
        _host.Ask(71, [LockCode.Temporary], TestHost.Handheld);
        TryGuarded(example, _rule.WhenLocked, LockSection, "under another master's lock");
    }

    private void TryGuarded(byte[] example, int expected, string section, string when)
    {
        // Command 15 shows the protection itself.
        _view = new SettingsView(_host, reads);
        int code = _host.Ask(_rule.Number, example)[0];
        if (expected != 0 && code != expected)
        {
            Fail(SelfTestRule.Protection, section, "answered code " + code + " " + when + ", not " + expected + ".");
        }

        RequireUnchanged(SelfTestRule.Protection, section, when);
    }

    // Sends a request, and applies the rules that hold whatever its data.
    private byte[] Try(byte[] request)
    {
        byte[] answer = _host.Ask(_rule.Number, request);
        Exception? fault = _host.Fault;
        if (fault != null)
        {
            Fail(fault is FieldLengthException ? SelfTestRule.Lengths : SelfTestRule.Execution, _rule.Section,
                "failed in its handler: " + fault.Message);
        }
        else if (_rule.Own != null && answer[0] == HartCode.DelayedResponseDead)
        {
            Fail(SelfTestRule.Execution, _rule.Section, "gave no answer within its LongestDelay.");
        }
        else if (!_rule.Lists(answer[0]))
        {
            Fail(SelfTestRule.ListedCodes, _rule.Section, "answered code " + answer[0] + ", which it does not list.");
        }

        SettingsView before = _view;
        _view = new SettingsView(_host, reads);
        int counted = (_view.ChangeCounter - before.ChangeCounter) & 0xFFFF;
        int due = _rule.Counts && IsDone(answer) ? 1 : 0;
        if (counted != due)
        {
            Fail(SelfTestRule.ChangeCounter, CounterSection,
                "moved the change counter by " + counted + " with code " + answer[0] + ", not by " + due + ".");
        }
        else if (due == 0 && before.Difference(_view) is { } changed)
        {
            Fail(SelfTestRule.ChangeCounter, CounterSection,
                "changed " + changed + " with code " + answer[0] + ", and no change was counted.");
        }

        return answer;
    }

    private void RequireUnchanged(SelfTestRule rule, string section, string when)
    {
        SettingsView before = _view;
        _view = new SettingsView(_host, reads);
        if (before.Difference(_view) is { } changed)
        {
            Fail(rule, section, "changed " + changed + " " + when + ".");
        }
    }

    private void Fail(SelfTestRule rule, string section, string finding) =>
        findings.Fail(_rule, rule, section, finding);
}
