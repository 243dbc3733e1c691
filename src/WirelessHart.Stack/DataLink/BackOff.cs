using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>Draws how many chances to send on a shared link the module is to pass over after a miss.</summary>
internal sealed class BackOff(IRandom random, RadioUpdates updates, LinkSettings linkSettings)
{
    /// <summary>The draw for the shared links that name no neighbour, until the module has been told it.</summary>
    public int PendingOpen = Neighbor.NoBackOff;

    private int _openExponent;

    public void Draw(Neighbor neighbor, int exponent)
    {
        int most = linkSettings.MaxBackOffExponent;
        neighbor.BackOffExponent = exponent < most ? exponent : most;
        neighbor.PendingBackOff = random.Below(1 << neighbor.BackOffExponent);
        updates.Mark(RadioChanges.BackOffs);
    }

    /// <summary>Takes the outcome of an attempt on a shared link.</summary>
    public void OnSharedAttempt(Neighbor? neighbor, SendOutcome outcome)
    {
        if (outcome == SendOutcome.Acknowledged)
        {
            _openExponent = 0;
            if (neighbor != null)
            {
                neighbor.BackOffExponent = 0;
            }
        }
        else if (outcome >= SendOutcome.NoAck)
        {
            // Both are drawn: the module holds the cell until it is told, and has not said whether the cell was open.
            if (neighbor != null)
            {
                Draw(neighbor, neighbor.BackOffExponent + 1);
            }

            _openExponent += _openExponent < LinkSettings.DefaultBackOffExponent ? 1 : 0;
            PendingOpen = random.Below(1 << _openExponent);
            updates.Mark(RadioChanges.BackOffs);
        }
    }

    /// <summary>Ends the back-off: a miss on a dedicated link shows that collisions are not to blame.</summary>
    public void OnDedicatedMiss(Neighbor neighbor)
    {
        if (neighbor.BackOffExponent > 0)
        {
            Draw(neighbor, 0);
        }
    }
}
