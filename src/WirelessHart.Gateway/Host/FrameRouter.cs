using WirelessHart.Device.Values;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Gateway.Host;

/// <summary>Takes a host's frame to the gateway itself, or to a device by its address or through command 77.</summary>
internal sealed class FrameRouter(
    StateStore store, GatewayIdentity identity, HostClients clients, SubDevices devices, GatewayStatus status,
    IGatewayCommands commands, TagSearch tagSearch, bool allowsKeys)
{
    public const int SendToSubDevice = 77;
    public const int Aggregate = 78;

    private const int IdentifyByTag = 11;
    private const int IdentifyByLongTag = 21;
    private const int TagLength = 6;
    private const int CheckByteError = 0x88;

    /// <summary>
    /// Calls <paramref name="respond"/> once, now or later; or never, where a wired device stays silent.
    /// </summary>
    public void Route(HostClient client, HartFrame frame, long now, Action<HartFrame> respond)
    {
        void Answer(Reply reply) => respond(frame.Answer(reply));

        bool own = frame.Target == (frame.IsLong ? identity.UniqueId & HartFrame.AddressMask : identity.PollingAddress);
        if (frame.IsDamaged)
        {
            Answer(new Reply(CheckByteError, 0, []));
        }
        else if (own && frame.Number == SendToSubDevice)
        {
            Embed(client, frame.Arguments, now, (code, data) => Answer(new(code, status.Tell(client), data)));
        }
        else if (own || (frame.IsLong && frame.Target == 0))
        {
            AnswerOrSearch(client, frame, own, now, Answer);
        }
        else if (frame.IsLong)
        {
            Forward(client, devices.ByAddress(frame.Target), frame, now, Answer);
        }
    }

    // Keys cross the wire in these, one way or the other (SPEC-155).
    private static bool CarriesKey(int number) =>
        number is CommandNumber.WriteJoinKey or CommandNumber.RequestSession or CommandNumber.WriteNetworkKey
            or CommandNumber.WriteSession;

    private void AnswerOrSearch(HostClient client, HartFrame frame, bool own, long now, Action<Reply> answer)
    {
        bool search = frame.Number is IdentifyByTag or IdentifyByLongTag;
        if (frame.Command == HartFrame.Extended && frame.Data.Length < 2)
        {
            answer(new Reply(HartCode.TooFewDataBytes, status.Tell(client), []));
        }
        else if (search ? commands.Execute(HostClient.Nobody(), frame.Number, frame.Arguments).Succeeded
            : own || frame.Number == CommandNumber.ReadUniqueIdentifier)
        {
            answer(commands.Execute(client, frame.Number, frame.Arguments, frame.Room));
        }
        else if (!own && frame.Number == IdentifyByLongTag
            && devices.Live.Find(device => frame.Arguments.AsSpan().StartsWith(device.LongTag)) is { } found)
        {
            Forward(client, found, frame, now, answer);
        }
        else if (!own && search && (frame.Number == IdentifyByTag ? TagLength : ApiLimits.LongTagLength) is var length
            && frame.Arguments.Length >= length)
        {
            tagSearch.Poll(frame.Number, frame.Arguments[..length], answer);
        }
    }

    // SPEC-151 7.45. What the gateway has to say goes in the outer code, which is the only one that hosts look at.
    private void Embed(HostClient client, byte[] request, long now, Action<int, byte[]> answer)
    {
        const int FrameAt = 3;
        HartFrame? frame = request.Length < FrameAt ? null : HartFrame.Parse(request.AsSpan(FrameAt), checkByte: false);
        int code = frame == null ? HartCode.TooFewDataBytes
            : !frame.IsPlainRequest || frame.Target == (identity.UniqueId & HartFrame.AddressMask)
                ? HartCode.InvalidSelection
            : devices.CheckChannel(request[0], request[1]);
        if (frame == null || code != HartCode.Success)
        {
            answer(code, []);
            return;
        }

        SubDevice? device = frame.IsLong
            ? devices.ByAddress(frame.Target)
            : devices.At(request[1], (int)frame.Target);
        frame.Address[0] &= unchecked((byte)~WiredFrameReader.PrimaryMaster);
        frame.Address[0] |= (byte)(store.State.MasterMode * WiredFrameReader.PrimaryMaster);
        Forward(client, device, frame, now, reply =>
        {
            bool outer = reply.Code is >= HartCode.Busy and <= HartCode.DelayedResponseConflict;
            answer(
                outer ? reply.Code : HartCode.Success,
                outer ? [] : [request[0], request[1], .. frame.Answer(reply).Emit(checkByte: false)]);
        });
    }

    private void Forward(HostClient client, SubDevice? device, HartFrame frame, long now, Action<Reply> answer)
    {
        (int number, byte[] arguments) = (frame.Number, frame.Arguments);
        if (device == null)
        {
            answer(new Reply(HartCode.DelayedResponseDead, 0, []));
        }
        else if (Refusal(client, number, arguments) is not HartCode.Success and var code)
        {
            answer(device.Error(code));
        }
        else if (client.Delayed.Resume(device, number, arguments, now, answer))
        {
            return;
        }
        else if (!device.IsLive)
        {
            answer(device.Error(HartCode.DelayedResponseDead));
        }
        else if ((device.Cache.Answer(number, arguments) ?? device.Derived.Answer(number, arguments)) is { } cached)
        {
            answer(cached);
        }
        else if (!device.IsBusy && client.Delayed.Begin(device, number, arguments, now, answer) is { } finish)
        {
            client.Forwarded++;
            client.HasWritten |= !CommandKinds.IsRead(number, arguments);
            device.Ask(number, arguments, reply =>
            {
                client.Answered += reply.Code == HartCode.DelayedResponseDead ? 0 : 1;
                finish(reply);
            });
        }
        else
        {
            answer(device.Error(HartCode.Busy));
        }
    }

    private int Refusal(HostClient client, int number, byte[] arguments)
    {
        bool Restricted(int command, int length) => (CarriesKey(command) && !allowsKeys)
            || (command == CommandNumber.AcknowledgeEvent && length > 1 && (clients.EventManager ?? client) != client);

        bool restricted =
            Restricted(number, arguments.Length) || (client.IsReadOnly && !CommandKinds.IsRead(number, arguments));
        for (CommandReader inner = new CommandReader().Start(arguments, 1, arguments.Length - 1);
            number == Aggregate && inner.MoveNext();)
        {
            restricted |= Restricted(inner.Number, inner.Length);
        }

        return restricted ? HartCode.AccessRestricted
            : number == HartFrame.Extended ? HartCode.TooFewDataBytes
            : arguments.Length > Tpdu.MaxLength - Tpdu.HeaderLength - CommandReader.HeaderLength
                ? HartCode.PayloadTooLong
            : HartCode.Success;
    }
}
