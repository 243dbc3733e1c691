using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>Routes each command to its feature, and makes a change of configuration all or nothing.</summary>
internal sealed class DeviceDispatcher(DeviceCore device, CommandTable table, DeviceFeature[] features, byte[] owners)
    : CommandDispatcher(table)
{
    private const int FeatureColumns = 4;
    private const int TableColumns = 5;

    public readonly CommandTable Table = table;

    /// <summary>Merges the rows of the features that this instrument has into one table.</summary>
    public static DeviceDispatcher Create(DeviceCore device, DeviceFeature[] features)
    {
        int total = 0;
        foreach (DeviceFeature feature in features)
        {
            total += feature.Commands.Length / FeatureColumns;
        }

        var rows = new ushort[total * TableColumns];
        var owners = new byte[total];
        for (int owner = 0, count = 0; owner < features.Length; owner++)
        {
            ushort[] own = features[owner].Commands;
            for (int from = 0; from < own.Length; from += FeatureColumns, count++)
            {
                int row = count;
                for (; row > 0 && rows[(row - 1) * TableColumns] >= own[from]; row--)
                {
                    if (rows[(row - 1) * TableColumns] == own[from])
                    {
                        throw new ArgumentException("An instrument takes each feature once.");
                    }

                    Array.Copy(rows, (row - 1) * TableColumns, rows, row * TableColumns, TableColumns);
                    owners[row] = owners[row - 1];
                }

                rows[row * TableColumns] = own[from];
                rows[(row * TableColumns) + 1] = (ushort)Origin.Anyone;
                Array.Copy(own, from + 1, rows, (row * TableColumns) + 2, FeatureColumns - 1);
                owners[row] = (byte)owner;
            }
        }

        return new DeviceDispatcher(device, new CommandTable(rows), features, owners);
    }

    /// <summary>Another dispatcher for the same commands, for those that command 78 holds.</summary>
    public DeviceDispatcher Nested() => new(device, Table, features, owners);

    /// <summary>Has a feature carry out a command that another has listed, under the rules of that row.</summary>
    public void HandOver(int number, DeviceFeature feature)
    {
        for (int owner = 0; owner < features.Length; owner++)
        {
            owners[Table.Find(number)] = features[owner] == feature ? (byte)owner : owners[Table.Find(number)];
        }
    }

    public void Run(int master, byte[] requests, int offset, int count, ByteWriter response, int limit)
    {
        device.Master = master;
        Origin origin = master switch
        {
            Masters.Gateway => Origin.Gateway,
            Masters.Manager => Origin.Manager,
            Masters.Peer => Origin.Peer,
            _ => device.Joined ? Origin.PortJoined : Origin.PortUnjoined,
        };
        Execute(origin, requests, offset, count, response, limit);
    }

    protected override int Guard(CommandEffects effects) =>
        (effects & CommandEffects.WriteProtected) == 0 ? HartCode.Success : device.Access.CheckWrite();

    protected override int Handle(CommandReader request, ByteWriter response)
    {
        int row = Table.Find(request.Number);
        DeviceFeature feature = features[owners[row]];
        device.ResponseRoom = ResponseRoom;
        if ((Table.Effects(row) & CommandEffects.ChangesConfiguration) == 0)
        {
            return feature.Handle(request, response);
        }

        if (device.Delayed.Holds(request))
        {
            return device.Delayed.Collect(response);
        }

        int code = feature.Handle(request, response);
        if (!HartCode.IsSuccessOrWarning(code))
        {
            device.RollBack();
            return code;
        }

        device.Status.CountChange();
        bool stored = device.Commit();
        feature.OnConfigured(stored);
        if (!stored)
        {
            return HartCode.DeviceSpecificError;
        }

        device.Delayed.OnConfigured(request.Number);
        return code;
    }
}
