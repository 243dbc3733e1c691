using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack;
using WirelessHart.Stack.Network;

namespace WirelessHart.Handheld;

/// <summary>The handheld as master in its session with the device: one acknowledged request at a time.</summary>
internal sealed class DirectPipe(WirelessNode node, int device)
{
    private const long Patience = 90 * Time.Second;

    private byte[] _tpdu = [];
    private Action<byte[]?>? _done;
    private int _sequence;
    private long _repeatAt = Time.Never;
    private long _giveUpAt;

    /// <summary>The advertised superframe that carries the requests, until the handheld superframe does.</summary>
    public int? Advertised { get; set; }

    /// <summary>Whether a request went unanswered. The device may then await either sequence number.</summary>
    public bool IsBroken { get; private set; }

    public void Ask(byte[] commands, Action<byte[]?> done)
    {
        if (IsBroken || _done != null || commands.Length > Tpdu.MaxLength - Tpdu.HeaderLength)
        {
            done(null);
            return;
        }

        _sequence = (_sequence + 1) & Tpdu.SequenceMask;
        (_tpdu, _done) = ([(byte)(Tpdu.Acknowledged | _sequence), 0, 0, .. commands], done);
        (_repeatAt, _giveUpAt) = (0, node.Now + Patience);
    }

    public void OnData(int source, int transport, byte[] payload)
    {
        if (source == device && transport == (Tpdu.Acknowledged | Tpdu.Response | _sequence))
        {
            Finish(payload);
        }
    }

    public long Poll(long now)
    {
        if (now >= _repeatAt && now >= _giveUpAt)
        {
            IsBroken = true;
            Finish(null);
        }
        else if (now >= _repeatAt)
        {
            _repeatAt = now + ((Advertised == null ? 3 : 15) * Time.Second);
            Send();
        }

        return _repeatAt;
    }

    private void Finish(byte[]? payload)
    {
        Action<byte[]?>? done = _done;
        (_done, _repeatAt) = (null, Time.Never);
        done?.Invoke(payload);
    }

    // The graph id is that of the superframe in use (SPEC-155 6.3). The node itself knows only the handheld's.
    private void Send()
    {
        if (node.Sessions.Find(SessionType.Unicast, device) is { } session)
        {
            node.Schedule.Handheld = Advertised == null ? device : Nickname.None;
            Route? route = Advertised is { } id ? new Route { Destination = device, GraphId = id } : null;
            node.Sender.Send(session, route, Priority.Normal, 0, new ByteWriter(_tpdu.Length).Copy(_tpdu));
            node.Schedule.FindHandheld();
        }
    }
}
