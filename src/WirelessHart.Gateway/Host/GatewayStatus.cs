using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.State;

namespace WirelessHart.Gateway.Host;

/// <summary>The gateway's device status and the data of its command 48, as each client sees them.</summary>
internal sealed class GatewayStatus(
    Backbone backbone, StateStore store, HostClients clients, SubDevices devices, AssignmentCheck assignments)
{
    public const int AdditionalLength = 13;

    // Common Table 31.
    public const int ListChangedAt = 11;
    public const byte ListChanged = 0x01;

    private const int Malfunction = 0x80;

    public bool IsLocked => clients.LockHolder != null || store.State.Lock != 0;

    public bool HasEventOverflow { get; set; }

    /// <summary>Common Table 17: failure, or maintenance required.</summary>
    public int Extended => Bits((0x08, HasNoRadio), (0x01, store.Failure != null));

    private bool HasNoRadio => !backbone.AccessPoints.Any(accessPoint => accessPoint.IsWorking);

    public static int Bits(params ReadOnlySpan<(int Bit, bool IsSet)> bits)
    {
        int value = 0;
        foreach ((int bit, bool isSet) in bits)
        {
            value |= isSet ? bit : 0;
        }

        return value;
    }

    /// <summary>Whether a lock keeps a client from writing.</summary>
    public bool IsLockedOut(HostClient client) =>
        IsLocked && (clients.LockHolder != client || store.State.Lock == LockCode.AgainstAll);

    /// <summary>The device status for a message that is sent: a client hears of a cold start once.</summary>
    public int Tell(HostClient client)
    {
        int status = Bits(
            (Malfunction, HasNoRadio), (DeviceStatus.ConfigurationChanged, client.ConfigurationChanged),
            (DeviceStatus.ColdStart, client.ColdStart),
            (DeviceStatus.MoreStatus, !Additional(client).AsSpan().SequenceEqual(client.ConfirmedStatus)));
        client.ColdStart = false;
        return status;
    }

    public byte[] Additional(HostClient client)
    {
        var status = new byte[AdditionalLength];
        status[6] = (byte)Extended;

        // Common Table 29: non-volatile memory defect, configuration locked.
        status[8] = (byte)Bits((0x02, store.Failure != null), (0x80, IsLocked));

        // Common Table 30: event overflow.
        status[9] = (byte)Bits((0x04, HasEventOverflow));

        // Common Table 31: list changed, mismatch, duplicate ids, stale data.
        status[ListChangedAt] = (byte)Bits(
            (ListChanged, client.ListChanged), (0x04, assignments.HasMismatch()), (0x08, devices.HasDuplicates),
            (0x10, devices.All.Any(device => device.Cache.HasAlarm)));

        // Common Table 32: capacity denied, radio failure.
        status[12] = (byte)Bits(
            (0x01, devices.Live.Exists(device => device.Record.Shortfalls.Count > 0)),
            (0x10, backbone.AccessPoints.Any(accessPoint => !accessPoint.IsWorking)));
        return status;
    }
}
