using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>Answers the requests that come over the air, and offers the mote an answer until it has room.</summary>
internal sealed class Responder : DeviceFeature
{
    private const int StatusLength = Tpdu.StatusLength;
    private const int TakenOver = -1;

    private readonly ByteWriter _response = new(Packets.MostPayload);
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
            master, buffer, offset, count, _response, room < Packets.MostPayload ? room : Packets.MostPayload);

        if (_transport != TakenOver
            && ((transport & Tpdu.Broadcast) == 0 || AnswersBroadcast((transport & Tpdu.Acknowledged) != 0)))
        {
            _response.Buffer[0] = (byte)Device.Status.Tell(master);
            _response.Buffer[1] = (byte)Device.Status.Extended;
            Device.Management.Count(master, DeviceManagement.Responses);
            Device.Network.Reply(source, transport, _response);
        }
    }

    /// <summary>Lets a feature answer the present request by itself, if that is an unacknowledged unicast.</summary>
    public bool TakeOver()
    {
        _transport = (_transport & (Tpdu.Acknowledged | Tpdu.Broadcast)) == 0 ? TakenOver : _transport;
        return _transport == TakenOver;
    }

    // Only the instrument that it names answers a search by command 11, 21 or 73. Any other broadcast is answered if
    // it asks for an acknowledgement (SPEC-085 9.3.3.2).
    private bool AnswersBroadcast(bool acknowledged)
    {
        const int CodeAt = StatusLength + CommandReader.HeaderLength;
        bool isSearch = _response.Length > CodeAt && Bytes.ReadUInt16(_response.Buffer, StatusLength) is 11 or 21 or 73;
        return isSearch ? _response.Buffer[CodeAt] == HartCode.Success : acknowledged;
    }

    /// <summary>The mote had no room for the last answer.</summary>
    public void OnRefused()
    {
        _retryAt = Device.Now + Packets.RetryInterval;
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
