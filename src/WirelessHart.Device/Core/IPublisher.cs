using WirelessHart.Device.Values;

namespace WirelessHart.Device.Core;

/// <summary>Sends the burst messages and events that are due.</summary>
internal interface IPublisher
{
    /// <summary>The burst messages and then the event, which is the order of SPEC-151 Table 7.</summary>
    Publication[] Publications { get; }

    /// <summary>The fastest burst message that is enabled on the wire.</summary>
    Publication? Wired { get; }

    /// <summary>Does what is due, and returns the next deadline.</summary>
    long Poll(long now);

    /// <summary>Forgets the bandwidth, which does not outlast a stay in the network.</summary>
    void Forget();
}
