using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Mesh;

/// <summary>
/// A slot and channel offset in one superframe, for one sender and one receiver. A join cell lacks one of them.
/// </summary>
internal sealed class Cell(int period, int slot, int channelOffset, DeviceRecord? sender, DeviceRecord? receiver)
{
    public int Period { get; } = period;

    public int Slot { get; } = slot;

    public int ChannelOffset { get; } = channelOffset;

    public DeviceRecord? Sender { get; } = sender;

    public DeviceRecord? Receiver { get; } = receiver;

    public Edge? Edge { get; set; }

    public Installation AtSender { get; set; }

    public Installation AtReceiver { get; set; }

    public bool IsRetired { get; set; }

    /// <summary>Until then its channel offset is kept free, although no device should hold it.</summary>
    public long ReservedUntil { get; set; }

    public int Superframe => CellTable.SuperframeOf(Period);

    public int Turns { get; } = CellTable.Cycle / period;

    public LinkType Type => Sender == null || Receiver == null ? LinkType.Join : LinkType.Normal;

    public bool Works => AtSender == Installation.Done && AtReceiver == Installation.Done;

    public DeviceRecord? PeerOf(DeviceRecord device) => device == Sender ? Receiver : Sender;

    public Installation At(DeviceRecord device) => device == Sender ? AtSender : AtReceiver;

    public void Set(DeviceRecord device, Installation state)
    {
        if (device == Sender)
        {
            AtSender = state;
        }
        else
        {
            AtReceiver = state;
        }
    }
}
