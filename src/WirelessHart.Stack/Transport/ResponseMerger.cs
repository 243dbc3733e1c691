using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// Makes the application's responses into a packet that answers every command of the request, in its order (SPEC-085
/// 9.2.1.3). If the request also held wireless commands, the node's responses to those wait here meanwhile.
/// </summary>
internal sealed class ResponseMerger(CommandReader order)
{
    // The node's own response, which has an entry for every command, and whom it answers.
    private readonly ByteWriter _own = new(Tpdu.MaxLength);
    private int _peer;
    private long _until;

    private readonly CommandReader _answers = new();

    /// <summary>Whether a response waits here, for the request with this transport byte.</summary>
    public bool Holds(int peer, int transport) =>
        _own.Length > 0 && peer == _peer && _own.Buffer[0] == (transport | Tpdu.Response);

    /// <summary>Keeps the node's response. Returns false if another peer's still waits.</summary>
    public bool Hold(int peer, ByteWriter response, long now, long until)
    {
        if (_own.Length > 0 && peer != _peer && now < _until)
        {
            return false;
        }

        _own.Clear().Copy(response.Buffer, 0, response.Length);
        _peer = peer;
        _until = until;
        return true;
    }

    public void Clear() => _own.Clear();

    public void ClearIfFor(int peer, int transport) => _own.Length = Holds(peer, transport) ? 0 : _own.Length;

    /// <summary>Appends the commands of a request that are the application's.</summary>
    public ByteWriter CopyApplicationCommands(byte[] commands, int offset, int count, ByteWriter output)
    {
        for (order.Start(commands, offset, count); order.MoveNext();)
        {
            if (!CommandNumber.IsWireless(order.Number))
            {
                Copy(order, output);
            }
        }

        return output;
    }

    /// <summary>Turns the application's entries of the node's own response into "busy".</summary>
    public void MarkBusy(ByteWriter response)
    {
        for (Start(order, response); order.MoveNext();)
        {
            if (!CommandNumber.IsWireless(order.Number) && order.Byte(0) == HartCode.NotImplemented)
            {
                response.Buffer[order.Offset] = HartCode.Busy;
            }
        }
    }

    /// <summary>
    /// Appends the application's responses, between the node's own if those wait. One that does not fit becomes
    /// "payload too long". Returns false if not even that fits.
    /// </summary>
    public bool Merge(bool withOwn, byte[] responses, int offset, int count, ByteWriter output, int limit)
    {
        if (!withOwn && output.Length + count <= limit)
        {
            output.Copy(responses, offset, count);
            return true;
        }

        // Raw data cannot be taken apart.
        if (!withOwn && count >= 2 && Bytes.ReadUInt16(responses, offset) == CommandNumber.RawData)
        {
            return false;
        }

        int spare = limit - output.Length;
        for (StartOrder(withOwn, responses, offset, count); order.MoveNext();)
        {
            spare -= CommandNumber.IsWireless(order.Number)
                ? CommandReader.HeaderLength + order.Length
                : CommandReader.ErrorLength;
        }

        _answers.Start(responses, offset, count);
        for (StartOrder(withOwn, responses, offset, count); spare >= 0 && order.MoveNext();)
        {
            if (CommandNumber.IsWireless(order.Number))
            {
                Copy(order, output);
                continue;
            }

            bool answered = _answers.MoveNext() && _answers.Number == order.Number && _answers.Length > 0;
            if (answered && _answers.Length - 1 <= spare)
            {
                spare -= _answers.Length - 1;
                Copy(_answers, output);
            }
            else
            {
                output.UInt16(order.Number).Byte(1).Byte(answered ? HartCode.PayloadTooLong : HartCode.NotImplemented);
            }
        }

        return spare >= 0;
    }

    private static CommandReader Start(CommandReader reader, ByteWriter tpdu) =>
        reader.Start(tpdu.Buffer, Tpdu.HeaderLength, tpdu.Length - Tpdu.HeaderLength);

    // The byte count is copied as it came, so a command that was cut short stays so.
    private static void Copy(CommandReader command, ByteWriter output) => output.Copy(
        command.Buffer, command.Offset - CommandReader.HeaderLength, CommandReader.HeaderLength + command.Length);

    private CommandReader StartOrder(bool withOwn, byte[] responses, int offset, int count) =>
        withOwn ? Start(order, _own) : order.Start(responses, offset, count);
}
