using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Simulation.Bench;

namespace WirelessHart.Nivis;

/// <summary>A HART-IP host on the Nivis gateway. It sends commands, and takes the published readings.</summary>
internal sealed class Host
{
    private const int UniqueIdLength = 5;

    private readonly HartIpSession _session;
    private int _awaited;

    public Host(HartIpSession session)
    {
        _session = session;
        session.Received += Take;

        // The gateway passes on published data only to a host that has sent it a command.
        session.Opened += () => Send(Protocol.Air.Nickname.GatewayUniqueId, CommandNumber.ReadUniqueIdentifier);
    }

    /// <summary>Raised for each reading, with as much of its mote's address as a HART frame holds.</summary>
    public event Action<long, Reading>? ReadingArrived;

    /// <summary>The answer to the last command, once it has come.</summary>
    public Reply? Reply { get; private set; }

    /// <summary>
    /// Sends a command to a device. Nivis looks it up by all 40 bits of the frame's address, so the master and burst
    /// bits are sent as the unique id has them.
    /// </summary>
    public void Send(long address, int command, params byte[] data)
    {
        HartFrame request = HartFrame.Request(address, command, data) with
        {
            Address = new ByteWriter(UniqueIdLength).Integer(address, UniqueIdLength).Buffer,
        };
        Reply = null;
        _awaited = _session.Request(MessageId.PassThrough, request.Emit(checkByte: true));
    }

    private void Take(HartIpMessage message)
    {
        if (HartFrame.Parse(message.Body, checkByte: true)
            is not { IsDamaged: false, Data: [var code, var status, .. var data] } frame)
        {
            return;
        }

        if (message.Type == MessageType.Response && message.Sequence == _awaited)
        {
            Reply = new Reply(code, status, data);
        }
        else if (message.Type == MessageType.Publish && ReadingIn(frame.Command, [code, .. data]) is { } reading)
        {
            ReadingArrived?.Invoke(frame.Target, reading);
        }
    }

    private static Reading? ReadingIn(int command, byte[] response) =>
        Reading.From(new CommandReader { Number = command, Buffer = response, Length = response.Length });
}
