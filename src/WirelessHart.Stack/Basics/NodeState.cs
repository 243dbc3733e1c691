using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.Basics;

/// <summary>Where the node stands with the network. The join layer writes it, and every layer may read it.</summary>
internal sealed class NodeState(bool isAccessPoint)
{
    public readonly bool IsAccessPoint = isAccessPoint;

    /// <summary>Change it through <see cref="Enter"/>.</summary>
    public MoteState Current = MoteState.Idle;

    /// <summary>Whether the node is a member of a network, quarantined or not.</summary>
    public bool IsJoined;

    /// <summary>Whether the node is on its way out, and takes no more packets.</summary>
    public bool IsLeaving;

    /// <summary>Whether it has come to sending Disconnect frames.</summary>
    public bool IsDisconnecting;

    public void Enter(MoteState state)
    {
        Current = state;
        IsJoined = state is MoteState.Connected or MoteState.Operational;
    }

    /// <summary>Whether this is an access point's neighbour on the backbone, to which it needs no links.</summary>
    public bool IsWiredTo(int nickname) => IsAccessPoint && nickname is Nickname.Gateway or Nickname.Manager;
}
