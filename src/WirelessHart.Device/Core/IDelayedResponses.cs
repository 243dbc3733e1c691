using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>The commands that are answered late, as the dispatcher sees them.</summary>
internal interface IDelayedResponses
{
    /// <summary>Whether a request repeats the one that is held for the present master.</summary>
    bool Holds(CommandReader request);

    /// <summary>Answers such a request with its outcome, or says that it is still running.</summary>
    int Collect(ByteWriter response);

    /// <summary>A later write overtakes a held command of its kind, and makes a waiting response out of date.</summary>
    void OnConfigured(int number);

    /// <summary>Forgets what is held for a master (SPEC-151 7.74).</summary>
    void Flush(int master);
}
