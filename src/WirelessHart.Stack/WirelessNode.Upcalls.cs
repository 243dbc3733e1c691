using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Commands;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Join;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack;

// Leads each call that comes up from a layer to the parts above that it concerns.
internal sealed partial class WirelessNode
    : ISettingsListener, IDataLinkListener, INetworkListener, ITransportListener, IJoinListener, ICommandListener
{
    void ISettingsListener.OnSettingChanged(Setting setting)
    {
        if (setting is Setting.TxPower or Setting.AntennaGain or Setting.EuCompliantMode)
        {
            RadioUpdates.Mark(RadioChanges.Settings);
        }
        else if (setting is Setting.JoinDutyCycle or Setting.JoinShedTime)
        {
            Join.OnSearchSettingsChanged();
        }
    }

    void IDataLinkListener.OnPacket(
        byte[] buffer, int offset, int length, Priority priority, bool flooded, int neighbor) =>
        Network.OnPacket(buffer, offset, length, priority, flooded, neighbor);

    void IDataLinkListener.OnJoinFrame(byte[] buffer, int offset, int length, Priority priority, long source) =>
        Network.OnJoinFrame(buffer, offset, length, priority, source);

    void IDataLinkListener.OnAdvertisement(HeardAdvertisement heard) => Join.OnAdvertisement(heard);

    bool IDataLinkListener.OnAttempt(Packet packet, int neighbor, bool sent) =>
        _router.OnAttempt(packet, neighbor, sent);

    void IDataLinkListener.OnJoinRequestSent() => Join.OnRequestSent();

    void IDataLinkListener.OnPathFailed(int neighbor, bool hasLeft)
    {
        if (hasLeft)
        {
            Graphs.RemoveEdgesTo(neighbor);
        }

        _health.Alarm(CommandNumber.PathFailed, neighbor);
    }

    // Children that still hear the node are told that it leaves (SPEC-085 9.4.3).
    void IDataLinkListener.OnNetworkLost(bool isHeard)
    {
        if (isHeard)
        {
            Departure.DisconnectUntil(Now + Departure.DisconnectTime);
        }
        else
        {
            Membership.Abandon(MoteEvents.Disconnected);
        }
    }

    void INetworkListener.OnTpdu(Session session, byte[] buffer, int offset, int count, int age, bool throughProxy)
    {
        if (session.Peer is Nickname.Manager or Nickname.Gateway)
        {
            _deviceHealth.OnLatency(age);
        }

        _stateReview.OnPacketReceived(throughProxy);
        _transport.OnTpdu(session, buffer, offset, count);
    }

    bool INetworkListener.AwaitsJoinResponse(long counter) => Join.Awaits(counter);

    void INetworkListener.OnJoinResponse(long counter, int proxy, byte[] buffer, int offset, int count) =>
        Join.OnResponse(counter, proxy, buffer, offset, count);

    void INetworkListener.OnGraphRouteFailed(int graph) => _health.Alarm(CommandNumber.GraphRouteFailed, graph);

    void INetworkListener.OnSourceRouteFailed(int unreachable, int mic) => _health.AlarmSourceRoute(unreachable, mic);

    // No nonce may be used twice, and only a new join brings new keys for certain.
    void INetworkListener.OnCounterExhausted() => Departure.Start();

    void ITransportListener.Execute(
        int peer, bool broadcast, byte[] commands, int offset, int count, ByteWriter response, int limit) =>
        Commands.ExecuteFromPeer(peer, broadcast, commands, offset, count, response, limit);

    void ITransportListener.OnData(int source, int transport, byte[] buffer, int offset, int count) =>
        _listener.OnData(source, transport, buffer, offset, count);

    void ITransportListener.OnTimetable(ServiceEvent change, Timetable timetable, int code) =>
        _listener.OnTimetable(change, timetable, code);

    // SPEC-155 7.24: a device that cannot reach the manager sends the alarm and joins anew.
    void ITransportListener.OnManagerSilent()
    {
        _health.Alarm(CommandNumber.TransportFailed, Nickname.Manager);
        Departure.Start();
    }

    void IJoinListener.OnEvents(MoteEvents events) => _listener.OnEvents(events);

    void IJoinListener.OnJoinFailed() => Membership.Abandon(MoteEvents.JoinFailed);

    void IJoinListener.OnSuspended(long duration) => _listener.OnSuspended(duration);

    void IJoinListener.OnOverheard(HeardAdvertisement heard) =>
        _listener.OnAdvertisement(heard.NetworkId, heard.Source, heard.Rsl, heard.Content);

    void ICommandListener.OnEvents(MoteEvents events) => _listener.OnEvents(events);
}
