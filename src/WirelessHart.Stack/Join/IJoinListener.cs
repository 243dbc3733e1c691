using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Join;

/// <summary>What stands above the join layer, as it calls it.</summary>
internal interface IJoinListener
{
    void OnEvents(MoteEvents events);

    /// <summary>The join requests have run out, or none can be made.</summary>
    void OnJoinFailed();

    /// <summary>Command 972 has silenced the node for so many microseconds.</summary>
    void OnSuspended(long duration);

    /// <summary>An advertisement was heard while listening without joining.</summary>
    void OnOverheard(HeardAdvertisement heard);
}
