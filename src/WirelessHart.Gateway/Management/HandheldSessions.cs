using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Command 823: gives a handheld and one device a session, and links in their handheld superframe (SPEC-155 6.3).
/// </summary>
/// <remarks>
/// A device forwards nothing for the peer of those links, and may be the handheld's parent. So it gets them last, when
/// the handheld has its key. The handheld then needs the network no longer, and is dropped from it.
/// </remarks>
internal sealed class HandheldSessions
{
    private const int DeviceSlot = 0;
    private const int HandheldSlot = HandheldSuperframe.Slots / 2;

    // Time for the key to reach the handheld, and the longest that a device is left with a session.
    private const long KeyOnItsWay = 10 * Time.Second;
    private const long LongestVisit = 8 * 3600 * Time.Second;

    private readonly Scheduler _clock;
    private readonly DeviceDirectory _directory;
    private readonly PipeTable _pipes;
    private readonly SecurityManager _security;
    private readonly Action<DeviceRecord> _drop;
    private readonly List<Visit> _visits = [];

    public HandheldSessions(
        Scheduler clock, NetworkEvents events, DeviceDirectory directory, PipeTable pipes, SecurityManager security,
        Action<DeviceRecord> drop)
    {
        (_clock, _directory, _pipes, _security, _drop) = (clock, directory, pipes, security, drop);
        events.Alarmed += (device, command, subject) => End(visit =>
            command == CommandNumber.PathFailed && visit.Device == device && visit.Handheld.Nickname == subject);
        events.StateChanged += device => End(visit =>
            device.State == DeviceState.Joining && (visit.Handheld == device || visit.Device == device));
    }

    /// <summary>The handheld has to ask again for the outcome, since both ends are written to first.</summary>
    public int Grant(DeviceRecord handheld, int nickname, ByteWriter response)
    {
        DeviceRecord? device = _directory.ByNickname(nickname);
        if (device is not { IsMember: true, IsAccessPoint: false } || device == handheld)
        {
            return WirelessCode.NotFound;
        }

        if (_visits.Find(each => each.Handheld == handheld && each.Device == device && !each.HasBegun) is not { } visit)
        {
            // A device has one handheld at a time, and a handheld one device.
            End(each => each.Handheld == handheld || each.Device == device);
            Prepare(new Visit(handheld, device, _security.NewKey()));
            return HartCode.DelayedResponseInitiated;
        }

        if (visit.Code == HartCode.Success)
        {
            response.UInt16(nickname).Int32(0).Copy(visit.Key);
            Begin(visit);
        }
        else if (visit.Code != HartCode.DelayedResponseRunning)
        {
            End(each => each == visit);
        }

        return visit.Code;
    }

    // Writing the superframe also stops it.
    private static Batch StoppedSuperframe()
    {
        var batch = new Batch();
        batch.Add(
            CommandNumber.WriteSuperframe,
            LinkRequests.Superframe(HandheldSuperframe.Id, HandheldSuperframe.Slots, SuperframeTable.Handheld), 10);
        return batch;
    }

    private static Batch AddLinks(Batch batch, DeviceRecord peer, int sendSlot)
    {
        foreach (int slot in new[] { DeviceSlot, HandheldSlot })
        {
            LinkOptions options = slot == sendSlot ? LinkOptions.Transmit : LinkOptions.Receive;
            batch.Add(
                CommandNumber.AddLink,
                Batch.Data().Byte(HandheldSuperframe.Id).UInt16(slot).Byte(0).UInt16(peer.Nickname)
                    .Byte((int)options).Byte((int)LinkType.Normal), 10);
        }

        return batch;
    }

    private static Batch Unlinking(DeviceRecord peer)
    {
        Batch batch = StoppedSuperframe();
        foreach (int slot in new[] { DeviceSlot, HandheldSlot })
        {
            batch.Add(
                CommandNumber.DeleteLink,
                Batch.Data().Byte(HandheldSuperframe.Id).UInt16(slot).UInt16(peer.Nickname), 7);
        }

        return batch;
    }

    private void Prepare(Visit visit)
    {
        _visits.Add(visit);
        _clock.At(_clock.Now + LongestVisit, () => End(each => each == visit));
        Batch session = StoppedSuperframe();
        session.Add(
            CommandNumber.WriteSession,
            SessionWriter.Session(visit.Handheld.Nickname, visit.Handheld.UniqueId, visit.Key), 34);
        Write(visit.Device, session, WirelessCode.NoRoomForSession, code =>
        {
            if (code != HartCode.Success)
            {
                visit.Code = code;
                return;
            }

            Batch links = AddLinks(StoppedSuperframe(), visit.Device, HandheldSlot);
            Write(visit.Handheld, links, HartCode.DelayedResponseDead, linked => visit.Code = linked);
        });
    }

    private void Begin(Visit visit)
    {
        visit.HasBegun = true;
        _clock.At(_clock.Now + KeyOnItsWay, () =>
        {
            if (_visits.Contains(visit))
            {
                _drop(visit.Handheld);
                _pipes.Manage(visit.Device, AddLinks(new Batch(), visit.Handheld, DeviceSlot).Commands, _ => { });
            }
        });
    }

    // A device that is joining has forgotten all this by itself.
    private void End(Predicate<Visit> which)
    {
        foreach (Visit visit in _visits.FindAll(which))
        {
            _visits.Remove(visit);
            Batch ofDevice = Unlinking(visit.Handheld);
            ofDevice.Add(
                CommandNumber.DeleteSession,
                Batch.Data().Byte((int)SessionType.Unicast).UInt16(visit.Handheld.Nickname), 4);
            Undo(visit.Device, ofDevice);
            Undo(visit.Handheld, Unlinking(visit.Device));
        }
    }

    private void Undo(DeviceRecord end, Batch batch)
    {
        if (end.IsMember)
        {
            _pipes.Manage(end, batch.Commands, _ => { });
        }
    }

    private void Write(DeviceRecord device, Batch batch, int ifRefused, Action<int> done) => _pipes.Manage(
        device, batch.Commands, payload => done(
            payload == null ? HartCode.DelayedResponseDead
            : batch.Complete(payload) > 0 ? ifRefused
            : HartCode.Success));

    private sealed class Visit(DeviceRecord handheld, DeviceRecord device, byte[] key)
    {
        public DeviceRecord Handheld => handheld;

        public DeviceRecord Device => device;

        public byte[] Key => key;

        public int Code { get; set; } = HartCode.DelayedResponseRunning;

        /// <summary>Whether the handheld has been told the key, which it is only once.</summary>
        public bool HasBegun { get; set; }
    }
}
