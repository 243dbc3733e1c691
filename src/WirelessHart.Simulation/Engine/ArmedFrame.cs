using System.Runtime.Intrinsics;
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

    /// <summary>The next slot in which it may go, as <see cref="CellSchedule"/> last worked it out.</summary>
    public long NextChance;

    // A lane for each of RadioLink.MaxPeers, and -1 in those that are unused.
    private Vector128<int> _peers;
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
        _peers = Vector128.Create(-1);
        for (int index = 0; index < peerCount; index++)
        {
            _peers = _peers.WithElement(index, Bytes.ReadUInt16(body, offset + RadioLink.ArmFixedLength + (2 * index)));
        }

        Destination = Bytes.Read(body, offset + destinationAt, destinationLength);
        PayloadLength = payloadLength;
        Array.Copy(body, offset + destinationAt + destinationLength, Payload, 0, payloadLength);
        Armed = true;
        return true;
    }

    /// <summary>Whether the frame would go to the cell's own peer rather than to its fixed destination.</summary>
    public bool IsForPeerOf(in Cell cell) => Vector128.EqualsAny(_peers, Vector128.Create(cell.Peer));

    public bool Fits(in Cell cell) =>
        IsForPeerOf(cell)
        || ((_openTypes & (1 << (int)cell.Type)) != 0
            && ((Flags & RadioLink.ArmAnyDedicatedCell) != 0 ? !cell.Has(LinkOptions.Shared)
            : cell.Peer == Nickname.Broadcast)
            && ((Flags & RadioLink.ArmOneSuperframe) == 0 || cell.Superframe == _superframe));

    public bool GoesBefore(ArmedFrame other) => _rank != other._rank ? _rank > other._rank : _birth - other._birth < 0;
}
