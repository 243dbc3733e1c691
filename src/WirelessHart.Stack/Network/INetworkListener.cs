namespace WirelessHart.Stack.Network;

/// <summary>The layers above the network layer, as it calls them. Buffers are valid only during the call.</summary>
internal interface INetworkListener
{
    /// <summary>An authentic TPDU came in a session, after so many slots on its way.</summary>
    void OnTpdu(Session session, byte[] buffer, int offset, int count, int age, bool throughProxy);

    /// <summary>Whether a join response with this nonce counter is to be opened.</summary>
    bool AwaitsJoinResponse(long counter);

    /// <summary>The TPDU of an authentic join response came through this proxy.</summary>
    void OnJoinResponse(long counter, int proxy, byte[] buffer, int offset, int count);

    /// <summary>Another device's packet had no way on along this graph.</summary>
    void OnGraphRouteFailed(int graph);

    /// <summary>Another device's packet, which has this MIC, could not reach this hop of its source route.</summary>
    void OnSourceRouteFailed(int unreachable, int mic);

    /// <summary>A session has used its last nonce counter.</summary>
    void OnCounterExhausted();
}
