using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Simulation.Engine;

/// <summary>A frame that waits in the module, and the cells in which the host allows it to go.</summary>
internal sealed class ArmedFrame
{
    public readonly byte[] Payload = new byte[Dlpdu.MaxPayload];

    public bool Armed;
    public int Tag;
    public int Specifier;
    public int Flags;
    public int Interval;
    public long Destination;
    public int PayloadLength;
    public long NotBefore;

    private readonly int[] _peers = new int[RadioLink.MaxPeers];
    private int _peerCount;
    private int _rank;
    private int _birth;
    private int _openTypes;
    private int _superframe;

    /// <summary>Takes the body of an Arm record. Returns false, changing nothing, if it is malformed.</summary>
    public bool Load(byte[] body, int offset, int length)
    {
        int peerCount = body[offset + 13];
        int destinationAt = RadioLink.ArmFixedLength + (2 * peerCount);
        int destinationLength = (body[offset + 8] & RadioLink.ArmLongDestination) != 0 ? 8 : 2;
        int payloadLength = length - destinationAt - destinationLength;
        int shortest = (body[offset + 8] & RadioLink.ArmStampAsn) != 0 ? Advertisement.AsnLength : 0;
        if (peerCount > RadioLink.MaxPeers || payloadLength < shortest || payloadLength > Dlpdu.MaxPayload)
        {
            return false;
        }

        Tag = Bytes.ReadUInt16(body, offset);
        Specifier = body[offset + 2];
        _rank = body[offset + 3];
        _birth = Bytes.ReadInt32(body, offset + 4);
        Flags = body[offset + 8];
        _openTypes = body[offset + 9];
        _superframe = body[offset + 10];
        Interval = Bytes.ReadUInt16(body, offset + 11);
        _peerCount = peerCount;
        for (int index = 0; index < peerCount; index++)
        {
            _peers[index] = Bytes.ReadUInt16(body, offset + RadioLink.ArmFixedLength + (2 * index));
        }

        Destination = Bytes.Read(body, offset + destinationAt, destinationLength);
        PayloadLength = payloadLength;
        Array.Copy(body, offset + destinationAt + destinationLength, Payload, 0, payloadLength);
        NotBefore = 0;
        Armed = true;
        return true;
    }

    /// <summary>Whether the frame would go to the cell's own peer rather than to its fixed destination.</summary>
    public bool IsForPeerOf(in Cell cell) => _peers.AsSpan(0, _peerCount).Contains(cell.Peer);

    public bool Fits(in Cell cell) =>
        IsForPeerOf(cell)
        || ((_openTypes & (1 << (int)cell.Type)) != 0
            && ((Flags & RadioLink.ArmAnyDedicatedCell) != 0 ? !cell.Has(LinkOptions.Shared)
            : cell.Peer == Nickname.Broadcast)
            && ((Flags & RadioLink.ArmOneSuperframe) == 0 || cell.Superframe == _superframe));

    public bool GoesBefore(ArmedFrame other) => _rank != other._rank ? _rank > other._rank : _birth - other._birth < 0;
}
