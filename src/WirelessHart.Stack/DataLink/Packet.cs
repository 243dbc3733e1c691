using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// A frame's payload and the cells in which it may go. The latter are kept as the bytes of its Arm record
/// (boards/nrf52840-radio/protocol.md), which on nanoCLR take a tenth of the heap that fields would, and are sent by
/// copying.
/// </summary>
internal sealed class Packet(int place, int capacity)
{
    public const int NormalCells = 1 << (int)LinkType.Normal;
    public const int DiscoveryCells = 1 << (int)LinkType.Discovery;
    public const int BroadcastCells = 1 << (int)LinkType.Broadcast;
    public const int JoinCells = 1 << (int)LinkType.Join;
    public const int AllCells = NormalCells | DiscoveryCells | BroadcastCells | JoinCells;

    /// <summary>The length of a list of peers: their number, then their nicknames.</summary>
    public const int PeerListLength = 1 + (2 * RadioLink.MaxPeers);

    // Ranks leave room within a priority for the serial API's three.
    private const int RanksPerPriority = 4;

    // The record, with room for every peer and a long destination. Two bytes of the host's own follow it.
    private const int SpecifierAt = 2;
    private const int RankAt = 3;
    private const int BirthAt = 4;
    private const int ArmFlagsAt = 8;
    private const int OpenCellsAt = 9;
    private const int SuperframeAt = 10;
    private const int IntervalAt = 11;
    private const int PeerListAt = 13;
    private const int DestinationAt = PeerListAt + PeerListLength;
    private const int FailuresAt = DestinationAt + 8;
    private const int ArmedUseAt = FailuresAt + 1;

    // From the birth to the failures: no cell is allowed, and the destination is the broadcast address.
    private static readonly byte[] Blank = MakeBlank();
    private static readonly byte[] NoPayload = [];

    public readonly byte[] Buffer = capacity > 0 ? new byte[capacity] : NoPayload;

    /// <summary>The low byte is its place, here and in the module; the high byte tells one use from the next.</summary>
    public int Tag = place;

    public int Length;
    public PacketFlags Flags;

    private readonly byte[] _record = new byte[ArmedUseAt + 1];

    public FrameType Type => (FrameType)(_record[SpecifierAt] & 0x07);

    public Priority Priority => (Priority)(_record[SpecifierAt] >> 4);

    /// <summary>The low bits of the slot in which it was made. Within a rank, the oldest goes first.</summary>
    public int Birth
    {
        get => Bytes.ReadInt32(_record, BirthAt);
        set => Bytes.WriteInt32(_record, BirthAt, value);
    }

    /// <summary>The attempts that got no ACK, up to 255.</summary>
    public int Failures
    {
        get => _record[FailuresAt];
        set => _record[FailuresAt] = (byte)(value < byte.MaxValue ? value : byte.MaxValue);
    }

    /// <summary>A bit for each type of link whose cells with no peer it may use.</summary>
    public int OpenCells => _record[OpenCellsAt];

    public int PeerCount => _record[PeerListAt];

    /// <summary>Whom it is addressed to in a cell with no peer.</summary>
    public long Destination
    {
        get => Bytes.Read(_record, DestinationAt, 8);
        set => Bytes.Write(_record, DestinationAt, 8, value);
    }

    /// <summary>Starts a new use of the place. Urgency orders the frames of one priority.</summary>
    public void Reset(FrameType type, Priority priority, int urgency)
    {
        byte[] record = _record;
        int tag = Tag = (Tag + 0x100) & 0xFFFF;
        record[0] = (byte)(tag >> 8);
        record[1] = (byte)tag;
        record[SpecifierAt] = (byte)(((int)priority << 4) | (int)type);
        record[RankAt] = (byte)(type == FrameType.Data ? (((int)priority + 1) * RanksPerPriority) + urgency : urgency);
        Array.Copy(Blank, BirthAt, record, BirthAt, ArmedUseAt - BirthAt);
        Flags = PacketFlags.None;
    }

    /// <summary>Allows no cell.</summary>
    public void ClearHop() => Array.Copy(Blank, ArmFlagsAt, _record, ArmFlagsAt, FailuresAt - ArmFlagsAt);

    /// <summary>Allows the cells with no peer of these types of link, under these flags of the Arm record.</summary>
    public void AllowOpenCells(int types, int armFlags = 0, int superframe = 0)
    {
        _record[OpenCellsAt] = (byte)types;
        _record[ArmFlagsAt] = (byte)armFlags;
        _record[SuperframeAt] = (byte)superframe;
    }

    /// <summary>Sets the slots between two transmissions of a frame that repeats.</summary>
    public void SetInterval(int slots) => Bytes.WriteUInt16(_record, IntervalAt, slots);

    public int Peer(int index) => Bytes.ReadUInt16(_record, PeerListAt + 1 + (2 * index));

    /// <summary>Allows the cells to a neighbour, unless there are as many peers as the module takes.</summary>
    public void AddPeer(int nickname)
    {
        if (_record[PeerListAt] < RadioLink.MaxPeers)
        {
            Bytes.WriteUInt16(_record, PeerListAt + 1 + (2 * _record[PeerListAt]++), nickname);
        }
    }

    public void SetPeers(byte[] list) => Array.Copy(list, 0, _record, PeerListAt, PeerListLength);

    public void ClearPeers() => _record[PeerListAt] = 0;

    /// <summary>Adds its Arm record to a message. Returns false if it does not fit.</summary>
    public bool WriteArm(RadioLinkChannel channel)
    {
        byte[] record = _record, message = channel.Outgoing.Buffer;
        int head = RadioLink.ArmFixedLength + (2 * record[PeerListAt]);
        int address = (record[ArmFlagsAt] & RadioLink.ArmLongDestination) != 0 ? 8 : 2;
        int at = channel.AddRecord(RecordType.Arm, head + address + Length);
        if (at < 0)
        {
            return false;
        }

        Array.Copy(record, 0, message, at, head);
        Array.Copy(record, FailuresAt - address, message, at + head, address);
        Array.Copy(Buffer, 0, message, at + head + address, Length);
        record[ArmedUseAt] = record[0];
        return true;
    }

    /// <summary>Adds a Cancel record for the use that the module last got. Returns false if it does not fit.</summary>
    public bool WriteCancel(RadioLinkChannel channel)
    {
        int at = channel.AddRecord(RecordType.Cancel, 2);
        if (at >= 0)
        {
            channel.Outgoing.Buffer[at] = _record[ArmedUseAt];
            channel.Outgoing.Buffer[at + 1] = (byte)Tag;
        }

        return at >= 0;
    }

    private static byte[] MakeBlank()
    {
        var blank = new byte[ArmedUseAt];
        Bytes.Write(blank, DestinationAt, 8, Nickname.Broadcast);
        return blank;
    }
}
