using WirelessHart.Protocol.Air;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Radio;

namespace WirelessHart.Stack.Join;

/// <summary>Takes on the links and the time of the advertisers that a join goes through (SPEC-085 9.4.2.3).</summary>
internal sealed class JoinLinks(
    RadioUpdates updates, NeighborTable neighbors, Schedule schedule, BackOff backOff, RouteTable routes,
    Configuration configuration, JoinCandidates candidates, Advertisement advertisement)
{
    /// <summary>The advertiser that the node sends to.</summary>
    public int Parent;

    /// <summary>The other one that the last join request named, or <see cref="Nickname.None"/>.</summary>
    public int Other;

    /// <summary>Forgets every table, and follows the parent and the other advertiser.</summary>
    public void FollowBoth()
    {
        int parent = candidates.Find(Parent), other = candidates.Find(Other);
        configuration.Forget();
        Follow(parent, joinThrough: true);
        if (other != JoinCandidates.None)
        {
            Follow(other, joinThrough: false);
        }
    }

    /// <summary>
    /// Makes the proxy of a join response the parent, and returns true, if it is the other advertiser. The manager may
    /// choose either (SPEC-085 9.4.2.1).
    /// </summary>
    public bool SwitchTo(int proxy)
    {
        bool isOther = proxy == Other && candidates.Find(Other) != JoinCandidates.None;
        if (isOther)
        {
            Other = Parent;
            Parent = proxy;
        }

        return isOther;
    }

    /// <summary>Ends the wait for the parent's shared link.</summary>
    public void EndBackOff()
    {
        if (neighbors.Find(Parent) is { } parent)
        {
            backOff.Draw(parent, 0);
        }
    }

    /// <summary>Takes on a candidate's links and time. Only the one joined through is sent to.</summary>
    public void Follow(int candidate, bool joinThrough)
    {
        int nickname = candidates.NicknameOf(candidate);
        candidates.Read(candidate, advertisement);
        routes.JoinGraph = joinThrough ? advertisement.GraphId : routes.JoinGraph;
        for (int link = 0; link < advertisement.LinkCount; link++)
        {
            int id = advertisement.SuperframeId(link), size = advertisement.SuperframeSize(link);
            int known = schedule.Superframes.Find(id);
            bool transmits = advertisement.JoinerTransmits(link);
            if ((joinThrough || !transmits) && (known >= 0
                ? schedule.Superframes.Sizes[known] == size
                : schedule.WriteSuperframe(id, size, SuperframeTable.Active, provisional: true)))
            {
                LinkOptions options = transmits ? LinkOptions.Transmit | LinkOptions.Shared : LinkOptions.Receive;
                int slot = advertisement.Slot(link), channelOffset = advertisement.ChannelOffset(link);
                schedule.Add(id, slot, channelOffset, nickname, options, LinkType.Join, provisional: true);
            }
        }

        if (neighbors.Find(nickname) is { Links: > 0 } neighbor)
        {
            neighbor.IsTimeSource = true;
            updates.Mark(RadioChanges.TimeSources);
            backOff.Draw(neighbor, LinkSettings.DefaultBackOffExponent);
        }
    }
}
