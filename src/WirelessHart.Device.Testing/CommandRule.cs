using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>What one command must do: by the standard, or for the maker's own by its declaration.</summary>
internal sealed class CommandRule
{
    /// <summary>Where the standard leaves a device-specific command's layout and codes to its maker.</summary>
    public const string MakersDocument = "SPEC-151 2.2, the device-specific document";

    public readonly int Number;
    public readonly string Section;
    public readonly int LeastLength;
    public readonly int ResponseLength;
    public readonly bool Counts;
    public readonly bool ShowsSettings;

    /// <summary>The code under write protection; 0 if that does not apply.</summary>
    public readonly int WhenProtected;

    /// <summary>The code under another master's lock; 0 if that does not apply.</summary>
    public readonly int WhenLocked;

    public readonly DeviceCommand? Own;

    private readonly string _codes = "";
    private readonly string _example = "";

    private CommandRule(DeviceCommand own)
    {
        Own = own;
        Number = own.Number;
        Section = MakersDocument;
        LeastLength = own.RequestLength;
        ResponseLength = own.ResponseLength;
        Counts = own.Kind == CommandKind.Writes;
        ShowsSettings = own.Kind == CommandKind.ReadsSettings;
        WhenProtected = own.IsGuarded ? HartCode.WriteProtected : 0;
        WhenLocked = own.IsGuarded ? HartCode.AccessRestricted : 0;
    }

    private CommandRule(int number, string[] row, DeviceVariable[] variables)
    {
        Number = number;
        Section = row[0].Length == 0 ? "SPEC-127, command " + number : "SPEC-151 " + row[0];
        LeastLength = int.Parse(row[1]);
        int dynamicCount = variables.Length < 4 ? variables.Length : 4;
        ResponseLength = int.Parse(row[2].TrimEnd('+')) + (row[2].IndexOf('+') < 0 ? 0 : 5 * dynamicCount);
        Counts = row[3] == "W";
        ShowsSettings = row[3] == "S";

        // Neither protection nor a lock applies to the writing of an input (SPEC-151 7.47).
        bool exempt = number == 79 && variables[0].IsInput;
        WhenProtected = exempt ? 0 : int.Parse(row[4]);
        WhenLocked = exempt ? 0 : int.Parse(row[5]);
        _codes = " " + row[6] + " ";
        _example = row[7];
    }

    /// <summary>The rules of all the commands that an instrument has, in the order of their numbers.</summary>
    public static CommandRule[] Of(TestHost host)
    {
        CommandTable table = host.Device.Core.Dispatcher.Table;
        var rules = new CommandRule[table.Count];
        for (int row = 0; row < rules.Length; row++)
        {
            int number = table.Number(row);
            rules[row] = host.Commands?.Find(number) is { } own
                ? new CommandRule(own)
                : new CommandRule(number, StandardCommands.Row(number)!.Split('|'), host.Variables);
        }

        return rules;
    }

    public byte[] Example(TestHost host) =>
        Own == null ? ExampleRequests.Parse(_example, host) : Own.Example ?? new byte[LeastLength];

    public bool Lists(int code) => code == HartCode.Success || (Own == null
        ? _codes.IndexOf(" " + code + " ") >= 0 || (IsDelay(code) && _codes.IndexOf('D') >= 0)
        : Own.Lists(code) || LibraryMeaning(code) != null);

    /// <summary>The meaning of a code that the library may give for this device-specific command, or null.</summary>
    public string? LibraryMeaning(int code) => code switch
    {
        HartCode.Success => "Success",
        HartCode.TooFewDataBytes when LeastLength > 0 => "The request is too short",
        HartCode.DeviceSpecificError => "The instrument failed",
        HartCode.WriteProtected when Own!.IsGuarded => "The instrument is write-protected",
        HartCode.AccessRestricted when Own!.IsGuarded => "The instrument is locked",
        _ when Own!.LongestDelay == 0 => null,
        HartCode.Busy => "This master awaits another delayed response",
        HartCode.DelayedResponseInitiated => "The delayed response has begun",
        HartCode.DelayedResponseRunning => "The delayed response is still running",
        HartCode.DelayedResponseDead => "The delayed response took too long",
        HartCode.DelayedResponseConflict => "The command is running for another request",
        _ => null,
    };

    private static bool IsDelay(int code) => code is >= HartCode.Busy and <= HartCode.DelayedResponseConflict;
}
