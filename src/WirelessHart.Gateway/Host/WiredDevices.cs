using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// The wired instruments behind adapters, which hosts see as devices like any other (SPEC-155 6.6). Each has a record
/// with its adapter's nickname, which is in no directory. What is published for it is announced under that record.
/// </summary>
internal sealed class WiredDevices(
    Scheduler clock, NetworkEvents events, PipeTable pipes, Func<DeviceRecord, SubDevice> of,
    Action<DeviceRecord> forget, Action listChanged)
{
    private const int BridgeFlagAt = 8;
    private const int BridgeFlag = 0x04;

    private readonly Dictionary<DeviceRecord, AdapterWatch> _adapters = [];

    /// <summary>The instruments that can be reached, in the order of their adapters.</summary>
    public IEnumerable<SubDevice> Live => _adapters.Keys.OrderBy(adapter => adapter.Nickname)
        .SelectMany(adapter => adapter.Wired).Select(of).Where(device => device.IsLive);

    /// <summary>Call when a mote has become operational, or ceased to be.</summary>
    public void OnStateChanged(SubDevice device)
    {
        DeviceRecord record = device.Record;
        record.Wired.ForEach(instrument => instrument.State = device.IsLive ? record.State : DeviceState.Lost);
        if (device.IsLive && (device.Identity[BridgeFlagAt] & BridgeFlag) != 0)
        {
            _adapters.TryAdd(record, new AdapterWatch(device, clock, pipes, summaries => List(record, summaries)));
            _adapters[record].Check(afterJoin: true);
        }
    }

    /// <summary>Takes the data of a command 77 that an adapter has published.</summary>
    public void OnPublished(DeviceRecord adapter, byte[] data)
    {
        if (!_adapters.TryGetValue(adapter, out AdapterWatch? watch)
            || AdapterTunnel.Unwrap(data) is not var (address, number, reply))
        {
            return;
        }

        if (adapter.Wired.Find(each => (each.UniqueId & HartFrame.AddressMask) == address) is not { } instrument)
        {
            watch.Check();
            return;
        }

        (instrument.Status, instrument.LastHeard, instrument.IsPublishing) = (reply.Status << 8, clock.Now, true);
        byte[] response = SubDevice.Aggregated(number, [(byte)reply.Code, .. reply.Data]);
        events.OnPublished(instrument, new CommandReader().Start(response, 0, response.Length));
        foreach (BurstStream stream in of(instrument).Cache.Streams)
        {
            stream.DeclaredPeriod = watch.Periods.GetValueOrDefault((instrument.UniqueId, stream.Number));
        }
    }

    // What command 84 tells, in the places that command 0 has it.
    private static byte[] IdentityIn(byte[] summary)
    {
        const int Preambles = 5;
        byte[] whole = [.. summary, 0, 0, 0, 0];
        return new ByteWriter(ApiLimits.IdentityLength).Byte(254).Copy(whole, 6, 2).Byte(Preambles).Byte(whole[11])
            .Byte(whole[44]).Integer(0, 3).Copy(whole, 8, 3).Byte(Preambles).Int32(0).Copy(whole, 4, 2)
            .Copy(whole, 46, 2).Byte(whole[45]).Buffer;
    }

    private void List(DeviceRecord adapter, List<byte[]> summaries)
    {
        List<DeviceRecord> before = [.. adapter.Wired];
        adapter.Wired.RemoveAll(
            each => !summaries.Exists(summary => AdapterWatch.UniqueIdIn(summary) == each.UniqueId));
        foreach (DeviceRecord gone in before.Except(adapter.Wired))
        {
            gone.State = DeviceState.Lost;
            forget(gone);
        }

        bool changed = adapter.Wired.Count != before.Count;
        foreach (byte[] summary in summaries)
        {
            long id = AdapterWatch.UniqueIdIn(summary);
            byte[] tag = summary[12..(12 + GatewayState.TagLength)];
            DeviceRecord instrument = adapter.Wired.Find(each => each.UniqueId == id) ?? Add(adapter, id);
            changed |= !tag.SequenceEqual(instrument.LongTag);
            (instrument.LongTag, instrument.Identity) = (tag, IdentityIn(summary));
        }

        if (changed)
        {
            listChanged();
        }
    }

    private DeviceRecord Add(DeviceRecord adapter, long uniqueId)
    {
        long longAddress = (adapter.LongAddress & ~Nickname.UniqueIdMask) | uniqueId;
        var instrument = new DeviceRecord(longAddress, adapter.Nickname, accessPoint: null)
        {
            State = adapter.State,
            LastHeard = clock.Now,
        };
        AdapterWatch watch = _adapters[adapter];
        of(instrument).Tunnel = (number, arguments, done) => watch.Tunnel.Send(uniqueId, number, arguments, reply =>
        {
            bool answered = reply.Code is not (HartCode.DelayedResponseDead or HartCode.PayloadTooLong);
            (instrument.Status, instrument.LastHeard) =
                answered ? (reply.Status << 8, clock.Now) : (instrument.Status, instrument.LastHeard);

            // It may have gone, or have a new tag.
            if (!answered || !CommandKinds.IsRead(number, arguments))
            {
                watch.Check();
            }

            done(reply);
        });
        adapter.Wired.Add(instrument);
        return instrument;
    }
}
