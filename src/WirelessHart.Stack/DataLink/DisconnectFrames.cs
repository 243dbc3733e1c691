using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>Tells the neighbours that the node is leaving (SPEC-085 9.4.3).</summary>
internal sealed class DisconnectFrames(NeighborTable neighbors, Schedule schedule, PacketQueue queue)
{
    /// <summary>
    /// Sends Disconnect in every free cell until the queue is cleared. A broadcast fits either the dedicated cells
    /// or the open ones, so a neighbour that has only shared links gets a copy addressed to it.
    /// </summary>
    public void Start()
    {
        for (int each = PacketQueue.DataPlaces; each <= PacketQueue.BroadcastPlace; each++)
        {
            queue.Release(each);
        }

        int place = PacketQueue.BroadcastPlace;
        Arm(place--, Packet.AllCells, RadioLink.ArmAnyDedicatedCell);
        Packet packet = Arm(place--, Packet.AllCells);
        for (int index = 0; index < neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = neighbors.Entries[index];
            if (neighbor.TransmitLinks > 0 && !schedule.HasDedicatedLinkTo(neighbor.Nickname))
            {
                bool full = packet.PeerCount == RadioLink.MaxPeers && place >= PacketQueue.DataPlaces;
                packet = full ? Arm(place--, 0) : packet;
                packet.AddPeer(neighbor.Nickname);
            }
        }
    }

    private Packet Arm(int place, int openCells, int armFlags = 0)
    {
        Packet packet = queue.Take(place, FrameType.Disconnect);
        packet.AllowOpenCells(openCells, RadioLink.ArmRepeat | armFlags);
        queue.Arm(packet);
        return packet;
    }
}
