using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.Transport;

/// <summary>The layers above transport, as it calls them. Buffers are valid only during the call.</summary>
internal interface ITransportListener
{
    /// <summary>Carries out a peer's commands, and appends their responses up to a length.</summary>
    void Execute(int peer, bool broadcast, byte[] commands, int offset, int count, ByteWriter response, int limit);

    /// <summary>A TPDU for the application, from its status bytes on.</summary>
    void OnData(int source, int transport, byte[] buffer, int offset, int count);

    /// <summary>What became of a timetable, with the manager's response code if it gave one.</summary>
    void OnTimetable(ServiceEvent change, Timetable timetable, int code);

    /// <summary>The manager has left a request and all its retries unanswered.</summary>
    void OnManagerSilent();
}
