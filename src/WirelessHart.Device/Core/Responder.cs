using WirelessHart.Device.Publishing;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Device.Core;

/// <summary>Answers the requests that come over the air, and offers the mote an answer until it has room.</summary>
internal sealed class Responder : DeviceFeature
{
    private const int StatusLength = Publisher.StatusLength;

    private readonly ByteWriter _response = new(Publisher.MostPayload);
    private int _source;
    private int _transport;
    private long _retryAt = Time.Never;

    /// <summary>Takes two status bytes and some commands. The answer may be <paramref name="room"/> long.</summary>
    public void OnPacket(int source, int transport, byte[] buffer, int offset, int count, int room)
    {
        // A request that is repeated while its answer waits must not be carried out twice.
        if (count < StatusLength || (_retryAt != Time.Never && source == _source && transport == _transport))
        {
            return;
        }

        offset += StatusLength;
        count -= StatusLength;
        if ((transport & Tpdu.Response) != 0)
        {
            Device.Catcher?.OnPublished(buffer, offset, count);
            return;
        }

        int master = Masters.Of(source);
        _source = source;
        _transport = transport;
        _retryAt = Time.Never;
        _response.Length = StatusLength;
        Device.Stirred = true;
        Device.Management.Count(master, DeviceManagement.Requests);
        Device.Dispatcher.Run(
            master, buffer, offset, count, _response, room < Publisher.MostPayload ? room : Publisher.MostPayload);

        // A broadcast that asks for no acknowledgement gets no answer.
        if ((transport & (Tpdu.Acknowledged | Tpdu.Broadcast)) != Tpdu.Broadcast)
        {
            _response.Buffer[0] = (byte)Device.Status.Tell(master);
            _response.Buffer[1] = (byte)Device.Status.Extended;
            Device.Management.Count(master, DeviceManagement.Responses);
            Device.Network.Reply(source, transport, _response);
        }
    }

    /// <summary>The mote had no room for the last answer.</summary>
    public void OnRefused()
    {
        _retryAt = Device.Now + Publisher.RetryInterval;
        Device.Stirred = true;
    }

    internal override long Poll(long now)
    {
        if (now >= _retryAt)
        {
            _retryAt = Time.Never;
            Device.Network.Reply(_source, _transport, _response);
        }

        return _retryAt;
    }
}
