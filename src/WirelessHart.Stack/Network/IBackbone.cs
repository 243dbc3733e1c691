namespace WirelessHart.Stack.Network;

/// <summary>The wire behind an access point. Buffers are valid only during the call.</summary>
internal interface IBackbone
{
    /// <summary>The graph on which packets reach the access points.</summary>
    int UpstreamGraph { get; }

    /// <summary>A packet from the air, still enciphered.</summary>
    void Deliver(byte[] packet, int length);

    /// <summary>The access point's own health report or alarm: aggregated responses.</summary>
    void Report(byte[] commands, int offset, int count);
}
