using System;
using WirelessHart.Mote;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Device;

/// <summary>A mote with an instrument linked into it. Its host UART is the instrument's maintenance port.</summary>
/// <remarks>
/// Pass it what its two UARTs receive, and call <see cref="Poll"/> after that, after acting on the instrument, and at
/// the time it last returned. It joins at the start and whenever it has lost the network, provided that it has a join
/// key and no technician has forbidden it with command 771.
/// </remarks>
public sealed class StandaloneMote
{
    internal readonly NodeAdapter Adapter;

    private readonly FieldDevice _device;

    /// <summary>Loads the mote's settings and the instrument's configuration, both from the ports' flash.</summary>
    /// <param name="ports">The board.</param>
    /// <param name="device">
    /// An instrument that has no other host. Unless it has a <see cref="MaintenancePort"/>, it gets one on the host
    /// UART.
    /// </param>
    /// <param name="networkId">The network to join until a technician or the manager stores another.</param>
    public StandaloneMote(MotePorts ports, FieldDevice device, int networkId = NodeSettings.DefaultNetworkId)
    {
        if (networkId is < 0 or > 0xFFFF)
        {
            throw new ArgumentOutOfRangeException(nameof(networkId), "A network id has 16 bits.");
        }

        _device = device;
        if (device.Port == null)
        {
            device.Add(new MaintenancePort(ports.Host));
        }

        Adapter = new NodeAdapter(ports, device, networkId);
        device.Start(ports.Storage, ports.Crc, Adapter);
    }

    /// <summary>Where the mote stands with the network.</summary>
    public MoteState State => Adapter.Node.State.Current;

    /// <summary>
    /// Whether the mote keeps to the standard's join time-outs and keep-alive interval. While this is false, as it is
    /// at first, the mote may join sooner and sends more keep-alives just after joining. It is not stored.
    /// </summary>
    public bool HartCompliantMode
    {
        get => Adapter.Node.Settings.Byte(Setting.HartCompliantMode) != 0;
        set => Adapter.Node.Settings.Write(Setting.HartCompliantMode, [(byte)(value ? 1 : 0)], 0);
    }

    /// <summary>
    /// The share of a search for which the receiver is on, in 255ths. The factory's quarter spares a battery, and more
    /// finds the network sooner. It is not stored.
    /// </summary>
    public byte JoinDutyCycle
    {
        get => (byte)Adapter.Node.Settings.Byte(Setting.JoinDutyCycle);
        set => Adapter.Node.Store.Apply(Setting.JoinDutyCycle, [value], 0);
    }

    /// <summary>Takes bytes from the maintenance port, in pieces of any size.</summary>
    public void OnHostBytes(byte[] buffer, int offset, int count, long now)
    {
        if (!Adapter.Core.IsHalting)
        {
            _device.Port!.OnBytes(buffer, offset, count, now);
        }
    }

    /// <summary>Takes bytes from the radio module, in pieces of any size.</summary>
    public void OnRadioBytes(byte[] buffer, int offset, int count, long now)
    {
        _device.Advance(now);
        Adapter.Node.OnRadioBytes(buffer, offset, count, now);
    }

    /// <summary>Does what is due, and returns when to call again: microseconds, or <see cref="Time.Never"/>.</summary>
    public long Poll(long now)
    {
        while (!Adapter.Core.IsHalting)
        {
            long deadline = Time.Earlier(_device.Poll(now), Adapter.Poll(now));
            if (!_device.Stirred)
            {
                return deadline;
            }
        }

        return Adapter.Core.Poll(now);
    }
}
