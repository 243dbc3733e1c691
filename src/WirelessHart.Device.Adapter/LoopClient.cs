using WirelessHart.Device.Values;
using WirelessHart.Protocol;

namespace WirelessHart.Device.Adapter;

/// <summary>A part of the adapter that has requests for the instruments. The clients take turns on the loop.</summary>
internal abstract class LoopClient
{
    /// <summary>When it next has a request.</summary>
    public long DueAt = Time.Never;

    /// <summary>The line is free: begins the request that is due.</summary>
    public abstract void Ask(LoopMaster master);

    /// <summary>Takes the response to its request, or null if none came in any attempt.</summary>
    public abstract void OnDone(WiredFrameReader? response);

    /// <summary>Sees every sound response and burst on the loop, whichever master it is for.</summary>
    public virtual void OnHeard(WiredFrameReader frame, bool isOurs)
    {
    }

    /// <summary>Sees each attempt at any request.</summary>
    public virtual void OnSent(long address)
    {
    }
}
