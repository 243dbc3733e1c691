using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack;

/// <summary>The application above a node. Buffers are valid only during the call.</summary>
internal interface INodeListener
{
    void OnEvents(MoteEvents events);

    /// <summary>The part of a TPDU that is for the application, from its status bytes on.</summary>
    void OnData(int source, int transport, byte[] buffer, int offset, int count);

    /// <summary>What became of a timetable, with the manager's response code if it gave one.</summary>
    void OnTimetable(ServiceEvent change, Timetable timetable, int code);

    /// <summary>
    /// Command 972 has silenced the node. After so many microseconds it reports that it is disconnected.
    /// </summary>
    void OnSuspended(long duration);

    /// <summary>An advertisement heard while listening without joining.</summary>
    void OnAdvertisement(int networkId, int source, int rsl, Advertisement advertisement);
}
