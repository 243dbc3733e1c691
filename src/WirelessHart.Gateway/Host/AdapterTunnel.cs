using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// Takes requests to the wired instruments behind one adapter, inside command 77. Their loop carries one at a time, so
/// the others wait here, in order.
/// </summary>
internal sealed class AdapterTunnel(DeviceRecord adapter, Scheduler clock, PipeTable pipes)
{
    private const int Preambles = 5;
    private const int ResponseTooLong = 23;
    private const long AskAgain = Time.Second;
    private const int MostAskings = 60;

    private readonly Queue<(HartFrame Frame, Action<Reply> Done)> _waiting = [];

    /// <summary>The reply is the instrument's own, or else says what went wrong on the way.</summary>
    public void Send(long uniqueId, int number, byte[] arguments, Action<Reply> done)
    {
        _waiting.Enqueue((HartFrame.Request(uniqueId, number, arguments), done));
        if (_waiting.Count == 1)
        {
            Ask(MostAskings);
        }
    }

    /// <summary>Reads the data of a response to command 77. Returns null if they hold no response.</summary>
    public static (long Address, int Number, Reply Reply)? Unwrap(byte[] data)
    {
        if (data.Length < 2 || HartFrame.Parse(data.AsSpan(2), checkByte: false) is not { Data.Length: >= 2 } frame)
        {
            return null;
        }

        bool extended = frame is { Command: HartFrame.Extended, Data.Length: >= 4 };
        return (frame.Target, extended ? Bytes.ReadUInt16(frame.Data, 2) : frame.Command,
            new Reply(frame.Data[0], frame.Data[1], frame.Data[(extended ? 4 : 2)..]));
    }

    private void Ask(int askingsLeft)
    {
        HartFrame frame = _waiting.Peek().Frame;
        byte[] request = [0, 0, Preambles, .. frame.Emit(checkByte: false)];
        if (request.Length > Tpdu.MaxLength - Tpdu.HeaderLength - CommandReader.HeaderLength)
        {
            Finish(new Reply(HartCode.PayloadTooLong, 0, []));
            return;
        }

        pipes.Send(adapter, SubDevice.Aggregated(FrameRouter.SendToSubDevice, request), payload =>
        {
            Reply outer = SubDevice.ReadReply(FrameRouter.SendToSubDevice, payload);
            if (outer.Code is HartCode.Busy or HartCode.DelayedResponseInitiated or HartCode.DelayedResponseRunning
                && askingsLeft > 1)
            {
                clock.At(clock.Now + AskAgain, () => Ask(askingsLeft - 1));
            }
            else
            {
                Finish(outer.Succeeded && Unwrap(outer.Data) is { } inner && inner.Address == frame.Target
                    ? inner.Reply
                    : new Reply(
                        outer.Code is ResponseTooLong or HartCode.PayloadTooLong
                            ? HartCode.PayloadTooLong
                            : HartCode.DelayedResponseDead, 0, []));
            }
        });
    }

    private void Finish(Reply reply)
    {
        // It leaves the queue afterwards, so that a request which the reply prompts is not started twice.
        _waiting.Peek().Done(reply);
        _waiting.Dequeue();
        if (_waiting.Count > 0)
        {
            Ask(MostAskings);
        }
    }
}
