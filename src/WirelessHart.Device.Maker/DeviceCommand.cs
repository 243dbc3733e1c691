using System;
using System.Collections;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>Carries out a device-specific command, on the thread that polls the instrument.</summary>
public delegate CommandResult CommandHandler(CommandCall call);

/// <summary>A device-specific command. Give it to <see cref="DeviceCommands"/>.</summary>
public sealed class DeviceCommand
{
    /// <summary>The most data in a request or a response. This much fits a packet, with room for its route.</summary>
    public const int MostData = 80;

    internal readonly string Name;
    internal readonly CommandKind Kind;
    internal readonly CommandHandler Handler;

    /// <summary>Each a <see cref="ListedCode"/>.</summary>
    internal readonly ArrayList Codes = [];

    /// <summary>Declares a command.</summary>
    /// <param name="number">From 128 to 253, or from 64,768 to 65,021.</param>
    /// <param name="name">Its title in the specification.</param>
    /// <param name="kind">What it does.</param>
    /// <param name="handler">Called once the request has passed the checks of length, protection and lock.</param>
    public DeviceCommand(int number, string name, CommandKind kind, CommandHandler handler)
    {
        if (number is not ((>= 128 and <= 253) or (>= 64768 and <= 65021)))
        {
            throw new ArgumentException("A device-specific command is numbered 128 to 253, or 64768 to 65021.");
        }

        Number = number;
        Name = name ?? throw new ArgumentNullException(nameof(name));
        Kind = kind is >= CommandKind.ReadsSettings and <= CommandKind.Writes
            ? kind
            : throw new ArgumentException("That is no kind of command.");
        Handler = handler ?? throw new ArgumentNullException(nameof(handler));
    }

    /// <summary>The command's number.</summary>
    public int Number { get; }

    /// <summary>The request's fields. A shorter request gets code 5, and bytes beyond them are ignored.</summary>
    public DataField[] Request { get; init; } = [];

    /// <summary>The response's fields, all of which the handler writes unless it returns an error.</summary>
    public DataField[] Response { get; init; } = [];

    /// <summary>
    /// The microseconds within which a late answer is due, up to an hour. After that the master gets code 35. Unless
    /// this is set, the command answers at once.
    /// </summary>
    public long LongestDelay { get; init; }

    /// <summary>
    /// A request that the command accepts and that changes what it can, for the self-test; zeros unless set.
    /// </summary>
    public byte[]? Example { get; init; }

    internal int RequestLength => DataField.LengthOf(Request);

    internal int ResponseLength => DataField.LengthOf(Response);

    internal bool IsGuarded => Kind is CommandKind.Acts or CommandKind.Writes;

    /// <summary>A burst message has no request to give, and cannot wait.</summary>
    internal bool IsPublishable => !IsGuarded && Request.Length == 0 && LongestDelay == 0;

    internal CommandEffects Effects =>
        Kind == CommandKind.Writes ? CommandEffects.WriteProtected | CommandEffects.ChangesConfiguration
        : Kind == CommandKind.Acts ? CommandEffects.WriteProtected
        : IsPublishable ? CommandEffects.Publishable
        : CommandEffects.None;

    /// <summary>Lists a code that the handler may return, besides success and code 6.</summary>
    /// <param name="code">An error or a warning.</param>
    /// <param name="meaning">When it is given, for the specification.</param>
    /// <returns>This command, for the next call.</returns>
    public DeviceCommand Answers(CommandResult code, string meaning)
    {
        if (code == CommandResult.Success || !IsHandlers((int)code) || Lists((int)code))
        {
            throw new ArgumentException("A command lists each code once, from 1 to 127 but not 33 to 36.");
        }

        Codes.Add(new ListedCode((int)code, meaning ?? throw new ArgumentNullException(nameof(meaning))));
        return this;
    }

    /// <summary>Whether a handler may give this code. Those of a delayed response are the library's.</summary>
    internal static bool IsHandlers(int code) =>
        code is (>= 0 and < HartCode.DelayedResponseInitiated) or (> HartCode.DelayedResponseConflict and < 0x80);

    internal bool Lists(int code)
    {
        foreach (ListedCode listed in Codes)
        {
            if (listed.Code == code)
            {
                return true;
            }
        }

        return false;
    }

    internal void CheckDeclaration()
    {
        string? fault = RequestLength > MostData || ResponseLength > MostData ? "has more than 80 bytes of data"
            : LongestDelay is < 0 or > 3600 * Time.Second ? "must answer within an hour"
            : Example != null && Example.Length != RequestLength ? "has an example that is not as long as its request"
            : null;
        if (fault != null)
        {
            throw new ArgumentException("Command " + Number + " " + fault + ".");
        }
    }

    internal sealed class ListedCode(int code, string meaning)
    {
        public readonly int Code = code;
        public readonly string Meaning = meaning;
    }
}
