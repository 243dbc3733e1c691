using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Publishing;

/// <summary>Packs what is due into as few packets as it can, and keeps the bandwidth for them.</summary>
internal sealed class Publisher : IPublisher
{
    public readonly Bandwidth ForBursts;
    public readonly Bandwidth ForEvents;

    private readonly DeviceCore _device;
    private Bandwidth? _forTransfers;
    private long _retryAt;

    // The set of publications in the last packet.
    private int _sent;

    public Publisher(DeviceCore device)
    {
        _device = device;
        ForBursts = new Bandwidth(device, ApplicationDomain.Publish);
        ForEvents = new Bandwidth(device, ApplicationDomain.Event);
    }

    public Publication[] Publications { get; private set; } = new Publication[Bursts.Count + 1];

    public Publication? Wired { get; set; }

    /// <summary>Returns null for a domain in which the instrument sends nothing of its own.</summary>
    public Bandwidth? For(ApplicationDomain domain) => domain == ApplicationDomain.Publish ? ForBursts
        : domain == ApplicationDomain.Event ? ForEvents
        : domain == ApplicationDomain.BlockTransfer ? _forTransfers
        : null;

    /// <summary>Adds the responses of block transfer, which come last and have a timetable of their own.</summary>
    public void AddTransfers(Publication responses, Bandwidth bandwidth)
    {
        Publications = new Publication[Bursts.Count + 2];
        Publications[Bursts.Count + 1] = responses;
        _forTransfers = bandwidth;
    }

    /// <summary>The period in milliseconds that a domain's timetable now has, or 0 if it has none.</summary>
    public void OnBandwidth(ApplicationDomain domain, int period) => For(domain)?.OnGranted(period);

    /// <summary>The mote would not even ask the manager, so the timetable stays as it is.</summary>
    public void OnRequestRefused(ApplicationDomain domain) => For(domain)?.OnGranted(For(domain)!.Granted);

    public void Forget()
    {
        ForBursts.Forget();
        ForEvents.Forget();
    }

    /// <summary>
    /// A mote behind a serial line has taken the last packet or refused it, and can be offered another.
    /// </summary>
    public void OnSent(bool taken)
    {
        _device.Stirred |= !taken || _retryAt > _device.Now;
        _retryAt = taken ? 0 : _device.Now + Packets.RetryInterval;
        if (!taken)
        {
            MarkSent(due: Publication.Air);
        }
    }

    public long Poll(long now)
    {
        long deadline = Time.Earlier(ForBursts.Poll(now), ForEvents.Poll(now));
        _device.Status.Set(StatusIndex.BandwidthPending, ForBursts.Pending || ForEvents.Pending);
        _device.Status.Set(StatusIndex.CapacityDenied, ForBursts.IsDenied || ForEvents.IsDenied);
        while (now >= _retryAt)
        {
            int packed = Pack();
            if (packed == 0)
            {
                return deadline;
            }

            if (!Send(packed))
            {
                _retryAt = now + Packets.RetryInterval;
            }
        }

        return Time.Earlier(deadline, _retryAt);
    }

    // Returns the set of publications that went into the packet. Their readings are taken now.
    private int Pack()
    {
        int packed = 0;
        _device.Packet.Length = Tpdu.StatusLength;
        for (int index = 0; index < Publications.Length; index++)
        {
            Publication each = Publications[index];
            if ((each.Due & Publication.Air) != 0 && each.Size <= _device.Packet.Room)
            {
                _device.Dispatcher.Run(
                    Masters.Gateway, each.Request, 0, each.RequestLength, _device.Packet, Packets.MostPayload);
                packed |= 1 << index;
            }
        }

        return packed;
    }

    private bool Send(int packed)
    {
        _device.Packet.Buffer[0] = (byte)_device.Status.For(Masters.Gateway);
        _device.Packet.Buffer[1] = (byte)_device.Status.Extended;
        ApplicationDomain domain = packed == 1 << Bursts.Count ? ApplicationDomain.Event
            : packed == 2 << Bursts.Count ? ApplicationDomain.BlockTransfer
            : ApplicationDomain.Publish;
        if (!_device.Network.Publish(domain, _device.Packet))
        {
            return false;
        }

        _device.Status.Tell(Masters.Gateway);
        _device.Management.Count(Masters.Gateway, DeviceManagement.Bursts);
        _sent = packed;
        MarkSent(due: 0);
        return true;
    }

    private void MarkSent(int due)
    {
        for (int index = 0; index < Publications.Length; index++)
        {
            if ((_sent & (1 << index)) != 0)
            {
                Publications[index].Due = (Publications[index].Due & ~Publication.Air) | due;
            }
        }
    }
}
