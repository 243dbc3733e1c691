using WirelessHart.Device.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// A family of commands and the behaviour behind them. An instrument answers "not implemented" to the commands of a
/// feature that it was not given, and spends no memory on it.
/// </summary>
public abstract class DeviceFeature
{
    // The last column of a row of Commands.
    internal const ushort Reads = 0;
    internal const ushort Acts = 0;
    internal const ushort Protected = (ushort)CommandEffects.WriteProtected;
    internal const ushort Configures = (ushort)(CommandEffects.WriteProtected | CommandEffects.ChangesConfiguration);
    internal const ushort ConfiguresUnprotected = (ushort)CommandEffects.ChangesConfiguration;

    internal DeviceCore Device = null!;

    internal DeviceFeature()
    {
    }

    /// <summary>Rows of four numbers: command, least request length, room for the response's data, effects.</summary>
    internal virtual ushort[] Commands => [];

    /// <summary>Registers the feature's settings with their factory values.</summary>
    internal virtual void Attach()
    {
    }

    /// <summary>Whether the settings that were loaded are such as the feature can run on.</summary>
    internal virtual bool HasSoundSettings() => true;

    /// <summary>Follows the settings after any of them was loaded, written or rolled back.</summary>
    internal virtual void Apply()
    {
    }

    /// <summary>Follows a command that configured, when it is known whether the settings could be stored.</summary>
    internal virtual void OnConfigured(bool stored)
    {
    }

    /// <summary>Forgets what a power cut would lose.</summary>
    internal virtual void Restart()
    {
    }

    /// <summary>Does what is due, and returns the next deadline.</summary>
    internal virtual long Poll(long now) => Time.Never;

    /// <summary>
    /// Carries out a command and returns its response code. If a command that configures ends in an error, the
    /// dispatcher undoes whatever it wrote to the settings.
    /// </summary>
    internal virtual int Handle(CommandReader request, ByteWriter response) => HartCode.NotImplemented;
}
