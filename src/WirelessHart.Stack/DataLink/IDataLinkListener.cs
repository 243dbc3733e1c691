using WirelessHart.Protocol.Air;

namespace WirelessHart.Stack.DataLink;

/// <summary>The layers above the data link, as it calls them. Buffers are valid only during the call.</summary>
internal interface IDataLinkListener
{
    /// <summary>A packet came from a neighbour under the network key.</summary>
    void OnPacket(byte[] buffer, int offset, int length, Priority priority, bool flooded, int neighbor);

    /// <summary>A packet came under the well-known key, from a long address or (0) from a nickname.</summary>
    void OnJoinFrame(byte[] buffer, int offset, int length, Priority priority, long source);

    void OnAdvertisement(HeardAdvertisement heard);

    /// <summary>
    /// A packet that is bound for certain neighbours went to one of them, or was not taken. Returns false if a packet
    /// that went is finished with.
    /// </summary>
    bool OnAttempt(Packet packet, int neighbor, bool sent);

    void OnJoinRequestSent();

    /// <summary>A linked neighbour has been silent for the path-failure time, or has said that it is leaving.</summary>
    void OnPathFailed(int neighbor, bool hasLeft);

    /// <summary>Every parent has been silent for the path-failure time. Others may still hear the node.</summary>
    void OnNetworkLost(bool isHeard);
}
