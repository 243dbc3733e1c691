using System;
using System.Collections;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>Hears that the handler of a device-specific command threw, or broke its declaration.</summary>
public delegate void CommandFault(DeviceCommand command, Exception fault);

/// <summary>The maker's own commands, and the settings that are stored for them.</summary>
public sealed class DeviceCommands : DeviceFeature
{
    /// <summary>Each a <see cref="DeviceCommand"/>.</summary>
    internal readonly ArrayList Declared = [];

    /// <summary>Each a <see cref="StoredSetting"/>.</summary>
    internal readonly ArrayList Stored = [];

    private LateAnswers _late = null!;
    private DeviceCommand? _running;
    private bool _started;

    /// <summary>Raised when a handler fails. The master gets code 6, and the instrument runs on.</summary>
    public event CommandFault? Faulted;

    internal override ushort[] Commands
    {
        get
        {
            var rows = new ushort[4 * Declared.Count];
            int at = 0;
            foreach (DeviceCommand command in Declared)
            {
                rows[at++] = (ushort)command.Number;
                rows[at++] = (ushort)command.RequestLength;
                rows[at++] = (ushort)command.ResponseLength;
                rows[at++] = (ushort)command.Effects;
            }

            return rows;
        }
    }

    /// <summary>Adds a command.</summary>
    /// <returns>This feature, for the next call.</returns>
    public DeviceCommands Add(DeviceCommand command)
    {
        RequireOpen();
        (command ?? throw new ArgumentNullException(nameof(command))).CheckDeclaration();
        if (Find(command.Number) != null)
        {
            throw new ArgumentException("There is already a command " + command.Number + ".");
        }

        Declared.Add(command);
        return this;
    }

    /// <summary>Stores settings, and adds one command that reads them all and one that writes them all.</summary>
    /// <param name="read">The number of the first command.</param>
    /// <param name="write">The number of the second, which takes every value or none.</param>
    /// <param name="name">What follows "Read" and "Write" in their titles.</param>
    /// <param name="settings">In the order of their fields.</param>
    /// <returns>This feature, for the next call.</returns>
    public DeviceCommands Settings(int read, int write, string name, params StoredSetting[] settings)
    {
        var pair = new SettingsCommands(settings);
        return Keep(settings).Add(pair.Reading(read, name)).Add(pair.Writing(write, name));
    }

    /// <summary>Stores settings that your own handlers read and write.</summary>
    /// <returns>This feature, for the next call.</returns>
    public DeviceCommands Keep(params StoredSetting[] settings)
    {
        RequireOpen();
        foreach (StoredSetting setting in settings)
        {
            if (setting.Owner == this)
            {
                continue;
            }

            if (setting.Owner != null)
            {
                throw new ArgumentException("A setting serves one instrument.");
            }

            foreach (StoredSetting other in Stored)
            {
                if (other.Key == setting.Key)
                {
                    throw new ArgumentException("There is already a setting with key " + setting.Key + ".");
                }
            }

            setting.Owner = this;
            Stored.Add(setting);
        }

        return this;
    }

    internal DeviceCommand? Find(int number)
    {
        foreach (DeviceCommand command in Declared)
        {
            if (command.Number == number)
            {
                return command;
            }
        }

        return null;
    }

    /// <summary>Gives a setting a value that it allows, as part of a command or as a change by itself.</summary>
    internal CommandResult Change(StoredSetting setting, byte[] value)
    {
        if (_running is { Kind: CommandKind.Writes })
        {
            setting.Take(value);
            return CommandResult.Success;
        }

        if (_running != null || !_started)
        {
            throw new InvalidOperationException(_started
                ? "Only a command of the kind Writes may change a setting."
                : "A setting can change only after the host's first poll.");
        }

        // Any master's lock keeps the instrument's own controls out (SPEC-151 6.4.2).
        if (Device.Access.WriteProtected || Device.Access.IsLocked)
        {
            return Device.Access.WriteProtected ? CommandResult.WriteProtected : CommandResult.AccessRestricted;
        }

        setting.Take(value);
        Device.Status.CountChange();
        return (CommandResult)Device.CommitCode();
    }

    internal override void Attach()
    {
        if (Device.Delayed is LateAnswers)
        {
            throw new ArgumentException("An instrument takes each feature once.");
        }

        Device.Delayed = _late = new LateAnswers(Device, Device.Delayed);
        foreach (StoredSetting setting in Stored)
        {
            Device.Configuration.Add(Section.Maker + setting.Key, setting.Encoded);
        }
    }

    // A value that newer firmware no longer allows goes back to the factory's, so that the rest can be kept.
    internal override bool HasSoundSettings()
    {
        foreach (StoredSetting setting in Stored)
        {
            if (setting.Check(setting.Encoded) != CommandResult.Success)
            {
                setting.Take(setting.Factory);
            }
        }

        return true;
    }

    internal override void Restart()
    {
        _started = true;
        _late.Restart();
    }

    internal override long Poll(long now) => _late.Poll(now);

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        if (_late.Finishing is { } held)
        {
            return Run(held, held.Finish!, response);
        }

        if (_late.Holds(request))
        {
            return _late.Collect(response);
        }

        DeviceCommand command = Find(request.Number)!;
        int code = _late.Admit(command);
        if (code != HartCode.Success)
        {
            return code;
        }

        var call = new CommandCall(Device, command, request);
        code = Run(call, command.Handler, response);
        if (code == HartCode.DelayedResponseInitiated)
        {
            _late.Hold(call);
        }

        return code;
    }

    private static int CheckResult(CommandCall call, int code)
    {
        if (code == HartCode.DelayedResponseInitiated ? call.Finish == null : !DeviceCommand.IsHandlers(code))
        {
            throw new InvalidOperationException("A handler cannot give code " + code + " by itself.");
        }

        if (HartCode.IsSuccessOrWarning(code))
        {
            call.Done();
        }

        return code;
    }

    private int Run(CommandCall call, CommandHandler handler, ByteWriter response)
    {
        int code;
        call.Finish = null;
        call.Response.Clear();
        _running = call.Command;
        try
        {
            code = CheckResult(call, (int)handler(call));
            response.Show(call.Response.Buffer, 0, call.Response.Length);
        }
        catch (Exception fault)
        {
            // A master's request must not stop a mote through which others are routed.
            code = HartCode.DeviceSpecificError;
            Faulted?.Invoke(call.Command, fault);
        }
        finally
        {
            _running = null;
        }

        return code;
    }

    private void RequireOpen()
    {
        if (Device != null)
        {
            throw new InvalidOperationException("Add commands and settings before declaring the instrument.");
        }
    }
}
