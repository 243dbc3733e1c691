using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// Superframes and links. A link keeps its place, which is also its cell in the radio module. Provisional ones come
/// from advertisements, and give way to whatever the manager writes.
/// </summary>
internal sealed class Schedule(
    Scheduler scheduler, NetworkClock clock, TableChanges tables, RadioUpdates updates, NeighborTable neighbors,
    int capacity)
    : TimedPart(scheduler)
{
    public const int MoteLinks = 200;
    public const int AccessPointLinks = RadioLink.MaxCells;

    // A link's kind holds its options and type where a Cell record does, and these flags in the bits between.
    private const int KindMask = 0x37;
    private const int ProvisionalFlag = 0x40;
    private const int ChangedFlag = 0x80;

    public readonly SuperframeTable Superframes = new();

    public readonly byte[] SuperframeIds = new byte[capacity];
    public readonly ushort[] Slots = new ushort[capacity];
    public readonly byte[] ChannelOffsets = new byte[capacity];

    /// <summary><see cref="Nickname.None"/> marks a free place.</summary>
    public readonly ushort[] Peers = new ushort[capacity];

    /// <summary>No place from here on has ever held a link.</summary>
    public int End;

    public int Count;

    /// <summary>
    /// The neighbour that the handheld superframe links the node with, or <see cref="Nickname.None"/>.
    /// </summary>
    public int Handheld;

    private readonly byte[] _kinds = new byte[capacity];
    private readonly AdvertisedLinks _advertised = new();
    private int _firstChanged;

    public int Remaining => Peers.Length - Count;

    public int Kind(int link) => _kinds[link] & KindMask;

    public LinkOptions Options(int link) => (LinkOptions)(_kinds[link] & 0x07);

    public LinkType Type(int link) => (LinkType)((_kinds[link] >> 4) & 0x03);

    public bool Transmits(int link) => (_kinds[link] & (int)LinkOptions.Transmit) != 0;

    public bool IsProvisional(int link) => (_kinds[link] & ProvisionalFlag) != 0;

    /// <summary>Whether the place holds a link that the manager wrote.</summary>
    public bool IsWritten(int link) => Peers[link] != Nickname.None && !IsProvisional(link);

    /// <summary>The slots between two turns of a link; 0 for a free place or an inactive superframe.</summary>
    public int Period(int link)
    {
        int index = Peers[link] == Nickname.None ? -1 : Superframes.Find(SuperframeIds[link]);
        return index >= 0 && Superframes.IsActive(index) ? Superframes.Sizes[index] : 0;
    }

    /// <summary>Returns a link's place, or −1.</summary>
    public int Find(int superframe, int slot, int peer)
    {
        int link = End - 1;
        while (link >= 0 && (Slots[link] != slot || Peers[link] != peer || SuperframeIds[link] != superframe))
        {
            link--;
        }

        return link;
    }

    /// <summary>
    /// Whether the manager has written an active link with this option, other than for discovery or joins.
    /// </summary>
    public bool HasOwnLink(LinkOptions option)
    {
        for (int link = 0; link < End; link++)
        {
            if (IsWritten(link) && (Options(link) & option) != 0 && Type(link) is LinkType.Normal or LinkType.Broadcast
                && Period(link) != 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether there is an active transmit link to no peer in particular. A superframe of −1 is any.</summary>
    public bool HasOpenLink(int typeBits, int superframe)
    {
        for (int link = 0; link < End; link++)
        {
            if (Peers[link] == Nickname.Broadcast && Transmits(link) && (typeBits & (1 << (int)Type(link))) != 0
                && (superframe < 0 || SuperframeIds[link] == superframe) && Period(link) != 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Adds or changes a superframe, dropping the links that no longer fit. Returns false if there is no room.
    /// </summary>
    public bool WriteSuperframe(int id, int size, int mode, bool provisional)
    {
        int index = Superframes.Find(id);
        if (index < 0 && Superframes.Count == SuperframeTable.Capacity)
        {
            return false;
        }

        int activated = (mode & SuperframeTable.Active) - (index >= 0 && Superframes.IsActive(index) ? 1 : 0);
        Superframes.Set(index < 0 ? Superframes.Count++ : index, id, size, mode, provisional);
        for (int link = 0; link < End; link++)
        {
            if (Peers[link] != Nickname.None && SuperframeIds[link] == id)
            {
                MarkChanged(link);
                CountActive(link, activated);
                if (Slots[link] >= size)
                {
                    Remove(link);
                }
            }
        }

        tables.MarkChanged();
        return true;
    }

    /// <summary>Starts or stops the handheld superframe, which must exist.</summary>
    public void ActivateHandheld(bool active)
    {
        int index = Superframes.FindHandheld(), mode = SuperframeTable.Handheld | (active ? SuperframeTable.Active : 0);
        WriteSuperframe(Superframes.Ids[index], Superframes.Sizes[index], mode, provisional: false);
    }

    /// <summary>Brings <see cref="Handheld"/> up to date.</summary>
    public void FindHandheld()
    {
        Handheld = Nickname.None;
        for (int link = 0, index = Superframes.FindHandheld(); index >= 0 && link < End; link++)
        {
            if (SuperframeIds[link] == Superframes.Ids[index]
                && Peers[link] is not (Nickname.None or Nickname.Broadcast))
            {
                Handheld = Peers[link];
            }
        }
    }

    /// <summary>Makes the changes of command 965 whose slot has come.</summary>
    public override void OnDue()
    {
        SuperframeTable table = Superframes;
        for (int index = 0; index < table.Count; index++)
        {
            if (table.PendingSizes[index] != 0 && IsDue(clock.StartOf(table.PendingAsns[index])))
            {
                WriteSuperframe(table.Ids[index], table.PendingSizes[index], table.PendingModes[index], false);
                table.PendingSizes[index] = 0;
            }
        }
    }

    /// <summary>Deletes a superframe that exists, with its links.</summary>
    public void DeleteSuperframe(int id)
    {
        WriteSuperframe(id, 0, 0, provisional: false);
        Superframes.RemoveAt(Superframes.Find(id));
    }

    /// <summary>Adds a link. Returns false if there is no room for it, or for its neighbour.</summary>
    public bool Add(
        int superframe, int slot, int channelOffset, int peer, LinkOptions options, LinkType type, bool provisional)
    {
        if (Remaining == 0 || (peer != Nickname.Broadcast && !neighbors.Link(peer)))
        {
            return false;
        }

        int link = 0;
        while (Peers[link] != Nickname.None)
        {
            link++;
        }

        End = link < End ? End : link + 1;
        Count++;
        SuperframeIds[link] = (byte)superframe;
        Slots[link] = (ushort)slot;
        ChannelOffsets[link] = (byte)channelOffset;
        Peers[link] = (ushort)peer;
        _kinds[link] = (byte)(((int)type << 4) | (int)options | (provisional ? ProvisionalFlag : 0));
        if (provisional)
        {
            _advertised.Add(superframe, slot, peer);
        }

        CountActive(link, Period(link) != 0 ? 1 : 0);
        MarkChanged(link);
        tables.MarkChanged();
        return true;
    }

    /// <summary>Deletes a link as command 968 names it. Returns false if there is none.</summary>
    public bool Delete(int superframe, int slot, int peer)
    {
        int link = Find(superframe, slot, peer);
        if (link >= 0 && !IsProvisional(link))
        {
            Remove(link);
            return true;
        }

        int advertiser = _advertised.Remove(superframe, slot, peer);
        link = advertiser == Nickname.None ? link : Find(superframe, slot, advertiser);
        if (link >= 0 && IsProvisional(link))
        {
            Remove(link);
        }

        return link >= 0 || advertiser != Nickname.None;
    }

    /// <summary>Deletes every link to a neighbour.</summary>
    public void RemoveLinksTo(int peer)
    {
        for (int link = 0; link < End; link++)
        {
            if (Peers[link] == peer)
            {
                Remove(link);
            }
        }
    }

    /// <summary>The time in which every active transmit link has had a turn.</summary>
    public long LongestTransmitInterval()
    {
        int longest = 0;
        for (int link = 0; link < End; link++)
        {
            longest = Transmits(link) && Period(link) > longest ? Period(link) : longest;
        }

        return longest * Time.Slot;
    }

    /// <summary>Whether the node has an active transmit link to this neighbour that is not shared.</summary>
    public bool HasDedicatedLinkTo(int peer)
    {
        for (int link = 0; link < End; link++)
        {
            if (Peers[link] == peer && Transmits(link) && (Options(link) & LinkOptions.Shared) == 0
                && Period(link) != 0)
            {
                return true;
            }
        }

        return false;
    }

    public void Remove(int link)
    {
        if (Peers[link] != Nickname.Broadcast)
        {
            CountActive(link, Superframes.IsActive(Superframes.Find(SuperframeIds[link])) ? -1 : 0);
            neighbors.Unlink(Peers[link], keep: IsProvisional(link));
            updates.Mark(RadioChanges.TimeSources);
        }

        Peers[link] = Nickname.None;
        Count--;
        MarkChanged(link);
        tables.MarkChanged();
    }

    /// <summary>Removes the provisional links that have one of these options, and the superframes left over.</summary>
    public void RemoveProvisional(LinkOptions options)
    {
        for (int link = 0; link < End; link++)
        {
            if (Peers[link] != Nickname.None && IsProvisional(link) && (Options(link) & options) != 0)
            {
                Remove(link);
            }
        }

        for (int index = Superframes.Count - 1; index >= 0 && (options & LinkOptions.Receive) != 0; index--)
        {
            if (Superframes.Provisional[index])
            {
                DeleteSuperframe(Superframes.Ids[index]);
            }
        }
    }

    public void Clear()
    {
        _advertised.Clear();
        while (Superframes.Count > 0)
        {
            DeleteSuperframe(Superframes.Ids[0]);
        }
    }

    public void MarkChanged(int link)
    {
        _kinds[link] = (byte)(_kinds[link] | ChangedFlag);
        _firstChanged = link < _firstChanged ? link : _firstChanged;
        updates.Mark(RadioChanges.Cells);
    }

    /// <summary>The first place that the module has yet to be told about, or −1.</summary>
    public int NextChanged()
    {
        while (_firstChanged < End && (_kinds[_firstChanged] & ChangedFlag) == 0)
        {
            _firstChanged++;
        }

        return _firstChanged < End ? _firstChanged : -1;
    }

    public void MarkTold(int link) => _kinds[link] = (byte)(_kinds[link] & ~ChangedFlag);

    // The timers of a neighbour run from the moment that there is a way to talk to it.
    private void CountActive(int link, int change)
    {
        if (change != 0 && neighbors.Find(Peers[link]) is { } neighbor)
        {
            neighbor.LastExchange = neighbor.ActiveLinks == 0 && change > 0 ? Scheduler.Now : neighbor.LastExchange;
            neighbor.ActiveLinks += IsProvisional(link) ? 0 : change;
            neighbor.TransmitLinks += Transmits(link) ? change : 0;
        }
    }
}
