using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>A frame's payload and the cells in which it may go: the host's copy of an Arm record.</summary>
internal sealed class Packet(int index, int capacity)
{
    public const int NormalCells = 1 << (int)LinkType.Normal;
    public const int DiscoveryCells = 1 << (int)LinkType.Discovery;
    public const int BroadcastCells = 1 << (int)LinkType.Broadcast;
    public const int JoinCells = 1 << (int)LinkType.Join;
    public const int AllCells = NormalCells | DiscoveryCells | BroadcastCells | JoinCells;

    public readonly byte[] Buffer = new byte[capacity];
    public readonly ushort[] Peers = new ushort[RadioLink.MaxPeers];

    /// <summary>The low byte is its place, here and in the module; the high byte tells one use from the next.</summary>
    public int Tag = index;

    /// <summary>The tag under which the module last got this place.</summary>
    public int ArmedTag = index;

    public int Length;
    public FrameType Type;
    public Priority Priority;
    public int Rank;

    /// <summary>The low bits of the slot in which it was made.</summary>
    public int Birth;

    public long ExpiresAt;
    public PacketFlags Flags;
    public int Failures;

    public int PeerCount;
    public int OpenCells;
    public int ArmFlags;
    public int Superframe;
    public long Destination;

    /// <summary>Allows no cell.</summary>
    public void ClearHop()
    {
        PeerCount = OpenCells = ArmFlags = 0;
        Destination = Nickname.Broadcast;
    }

    public void AddPeer(int nickname)
    {
        if (PeerCount < RadioLink.MaxPeers)
        {
            Peers[PeerCount++] = (ushort)nickname;
        }
    }
}
