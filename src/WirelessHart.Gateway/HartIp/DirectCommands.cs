using WirelessHart.Gateway.Host;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.HartIp;

/// <summary>
/// Message 4: two status bytes, then commands to the gateway itself as they are aggregated on the air. Command 77 among
/// them reaches a sub-device.
/// </summary>
internal static class DirectCommands
{
    public const int MostCommands = 64;

    private const int StatusLength = 2;
    private const int Room = HartIpMessage.MaxLength - HartIpMessage.HeaderLength - StatusLength;

    // Card, channel and a frame's header, around the longest response that a packet can bring.
    private const int SubDeviceRoom = 110;

    /// <summary>Carries out the commands in their order, and responds once all have an answer.</summary>
    public static void Serve(
        HostInterface host, HostClient client, HartIpMessage request, long now, Action<HartIpMessage> respond)
    {
        if (Split(request.Body) is not { Count: > 0 and <= MostCommands } commands)
        {
            respond(request.Answer(
                Split(request.Body)?.Count > MostCommands ? HartCode.DeviceSpecificError : HartCode.TooFewDataBytes));
            return;
        }

        var replies = new Reply[commands.Count];
        int open = commands.Count, status = 0, room = Room - (commands.Count * CommandReader.ErrorLength);
        foreach ((int index, (int number, byte[] arguments)) in commands.Index())
        {
            void Take(Reply reply)
            {
                (replies[index], status) = (reply, status | reply.Status);
                if (--open == 0)
                {
                    respond(request.Answer(HartCode.Success,
                    [
                        (byte)status, (byte)host.ExtendedStatus,
                        .. commands.Zip(replies).SelectMany(each =>
                            SubDevice.Aggregated(each.First.Number, [(byte)each.Second.Code, .. each.Second.Data])),
                    ]));
                }
            }

            if (number != FrameRouter.SendToSubDevice)
            {
                Reply reply = host.Execute(client, number, arguments, Math.Min(room, IGatewayCommands.MostRoom));
                room -= reply.Data.Length;
                Take(reply);
            }
            else if (room < SubDeviceRoom || client.Delayed.Held >= DelayedRequests.MostHeld)
            {
                Take(new Reply(room < SubDeviceRoom ? HartCode.PayloadTooLong : HartCode.Busy, 0, []));
            }
            else
            {
                room -= SubDeviceRoom;
                host.Router.Route(
                    client, HartFrame.Request(host.UniqueId, number, arguments), now,
                    frame => Take(new Reply(frame.Data[0], frame.Data[1], frame.Data[2..])));
            }
        }
    }

    /// <summary>The commands in a message's body, or null if it does not end where the last does.</summary>
    public static List<(int Number, byte[] Data)>? Split(byte[] body)
    {
        List<(int Number, byte[] Data)> commands = [];
        int end = StatusLength;
        CommandReader reader = new CommandReader().Start(body, StatusLength, body.Length - StatusLength);
        while (reader.MoveNext() && !reader.Truncated)
        {
            end = reader.Offset + reader.Length;
            commands.Add((reader.Number, body[reader.Offset..end]));
        }

        return end == body.Length ? commands : null;
    }
}
