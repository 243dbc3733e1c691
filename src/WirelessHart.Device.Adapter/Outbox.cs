using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// Publishes an instrument's response inside a response to command 77 (SPEC-151 6.12.2), and offers it to the mote
/// until that has room.
/// </summary>
internal sealed class Outbox(DeviceCore device)
{
    /// <summary>The room for a response's data, behind the card, the channel, its header and its status.</summary>
    public const int MostData = Packets.MostPayload - DataAt - 12;

    private const int DataAt = Tpdu.StatusLength + CommandReader.ErrorLength;

    private readonly ByteWriter _packet = new(Packets.MostPayload);
    private ApplicationDomain _domain;
    private long _offerAt = Time.Never;

    public bool IsEmpty => _offerAt == Time.Never;

    /// <summary>Begins a packet, and returns where the embedded response code, status and data go.</summary>
    public ByteWriter Begin(ApplicationDomain domain, long address, int command)
    {
        const long Flags = (long)(WiredFrameReader.PrimaryMaster | WiredFrameReader.BurstMode) << 32;
        _domain = domain;
        _offerAt = 0;
        device.Stirred = true;
        return _packet.Clear().UInt16(0).UInt16(Relay.SendToSubDevice).UInt16(HartCode.Success).UInt16(0)
            .Byte(WiredFrameReader.LongAddress | WiredFrameReader.Burst).Integer(address | Flags, 5).Byte(command)
            .Byte(0);
    }

    public long Poll(long now)
    {
        if (now >= _offerAt)
        {
            _packet.Buffer[0] = (byte)device.Status.For(Masters.Gateway);
            _packet.Buffer[1] = (byte)device.Status.Extended;
            _packet.Buffer[DataAt - 2] = (byte)(_packet.Length - DataAt + 1);
            _packet.Buffer[DataAt + 9] = (byte)(_packet.Length - DataAt - 10);
            var publisher = (Publisher)device.Publisher;
            bool granted = publisher.For(_domain)!.Granted != 0;
            bool sent = granted && device.Network.Publish(_domain, _packet);
            _offerAt = sent || !granted ? Time.Never : now + Packets.RetryInterval;
            if (sent)
            {
                device.Status.Tell(Masters.Gateway);
                device.Management.Count(Masters.Gateway, DeviceManagement.Bursts);
            }

            device.Stirred |= IsEmpty;
        }

        return _offerAt;
    }
}
