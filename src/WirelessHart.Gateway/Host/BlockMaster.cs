using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Device.Blocks.BlockLayout;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// A host's side of a block transfer, one segment at a time, over a wire or through a gateway alike. It returns only
/// if the whole block has crossed, and otherwise throws an <see cref="IOException"/> that says why not.
/// </summary>
/// <param name="ask">Sends the device a command, and returns its final answer.</param>
/// <param name="port">The device's port.</param>
/// <param name="startingCount">Must differ from that of the transfer before, so a host picks it at random.</param>
internal sealed class BlockMaster(Func<int, byte[], Reply> ask, int port, int startingCount)
{
    private const int LongestSegment = 240;

    // A lost or late answer is asked for again so often.
    private const int Attempts = 3;

    /// <summary>Told how many bytes have crossed.</summary>
    public Action<int> Progress { get; init; } = _ => { };

    public void Pull(Stream block) => Move(opened =>
    {
        for (int position = 0; ; Progress(position))
        {
            BlockFields segment = Exchange(Segment, opened.Next(0, position), answer =>
                answer.MasterCount == opened.MasterCount
                && answer.DeviceCount == ((opened.DeviceCount + position) & 0xFFFF)
                && (answer.Length > 0 || answer.IsLast));
            block.Write(segment.Data);
            position += segment.Length;
            if (segment.IsLast)
            {
                Progress(position);
                return 0;
            }
        }
    });

    public void Push(byte[] block) => Move(opened =>
    {
        int position = 0;
        do
        {
            int end = Math.Min(block.Length, position + opened.Length);
            Exchange(Segment, opened.Next(position, 0, end == block.Length, block.AsSpan(position..end)), answer =>
                (answer.MasterCount, answer.DeviceCount) == ((opened.MasterCount + end) & 0xFFFF, opened.DeviceCount));
            Progress(position = end);
        }
        while (position < block.Length);
        return position;
    });

    private string Explain(int number, int function, int code) => code switch
    {
        PortNotFound when function == Open && number == Control => $"it has no port {port}",
        NotOpen => "it has restarted, or another transfer has taken this one's place",
        PortInUse or AllPortsInUse => "another transfer is under way. Try again later",
        HartCode.InvalidSelection when number == Control =>
            $"it has refused the block, or port {port} does not go this way",
        HartCode.InvalidSelection => $"port {port} does not go this way",
        HartCode.TooLarge => $"the block is too long for port {port}",
        HartCode.WriteProtected => "it is write-protected",
        HartCode.AccessRestricted => "it is locked, or this host may only read",
        HartCode.NotImplemented => "it has no block transfer",
        HartCode.DelayedResponseDead when function == ReadyToClose && number == Control =>
            "it did not confirm the closing, and may or may not have taken a block",
        HartCode.DelayedResponseDead => "it no longer answers",
        _ => "it has failed",
    };

    private byte[] Request(int function, int written = 0) => new ByteWriter(DeviceCountAt)
        .Byte(port).Byte(function).Byte(LongestSegment).UInt16(startingCount + written).Buffer;

    private void Move(Func<BlockFields, int> move)
    {
        BlockFields opened = Exchange(Control, Request(Open), answer =>
            answer is { Function: Open, Length: > 0 and <= LongestSegment } && answer.MasterCount == startingCount);
        try
        {
            Exchange(Control, Request(ReadyToClose, move(opened)), answer => answer.Function == Closed);
        }
        catch (IOException)
        {
            // The device would otherwise keep the port and its timetable for some minutes.
            ask(Control, Request(Reset));
            throw;
        }
    }

    private BlockFields Exchange(int number, byte[] request, Func<BlockFields, bool> fits)
    {
        for (int attempt = 1; ; attempt++)
        {
            Reply reply = ask(number, request);
            if (reply.Succeeded && BlockFields.Parse(number, reply.Data) is { } answer && answer.Port == port
                && fits(answer))
            {
                return answer;
            }

            if (attempt == Attempts || !(reply.Succeeded || reply.Code == HartCode.DelayedResponseDead))
            {
                throw new IOException(reply.Succeeded
                    ? "its answers do not fit the requests"
                    : $"{Explain(number, request[FunctionAt], reply.Code)} (command {number}, code {reply.Code})");
            }
        }
    }
}
