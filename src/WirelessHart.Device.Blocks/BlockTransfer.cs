using System;
using WirelessHart.Device.Blocks;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Device.Blocks.BlockLayout;

namespace WirelessHart.Device;

/// <summary>
/// Commands 111 and 112: ports from which a master reads a block of any length, or to which it writes one. One port is
/// open at a time. Beside a serial-mode mote this feature uses service 3.
/// </summary>
public sealed class BlockTransfer : DeviceFeature
{
    private const int ShortestSegment = 8;
    private const long Patience = 180 * Time.Second;

    private BlockPort? _ports;
    private SegmentStream _stream = null!;
    private OpenBlock? _block;
    private long _abandonAt = Time.Never;

    internal override ushort[] Commands =>
    [
        Control, DeviceCountAt, HeaderLength, Acts,
        Segment, HeaderLength, HeaderLength + 1, Acts,
    ];

    /// <summary>Adds a port to read, whose block is made in memory when a master opens it.</summary>
    /// <param name="port">From 0 to 255. Port 5 is for an error log, 6 for a data log and 7 for a waveform.</param>
    /// <param name="make">Gives the block.</param>
    public BlockTransfer Offer(int port, BlockMaker make)
    {
        Add(port).Make = make;
        return this;
    }

    /// <summary>Adds a port to read, whose block is too large to be held in memory.</summary>
    public BlockTransfer Offer(int port, BlockOpener open, BlockReader read)
    {
        Add(port).Open = open;
        _ports!.Read = read;
        return this;
    }

    /// <summary>Adds a port to write. Write protection and locks apply, and a block counts as a change.</summary>
    /// <param name="port">From 0 to 255. Port 3 is for a configuration.</param>
    /// <param name="mostBytes">The longest block. So much memory is taken while the port is open.</param>
    /// <param name="take">Gets the block once, when all of it has come.</param>
    public BlockTransfer Accept(int port, int mostBytes, BlockTaker take)
    {
        Add(port).MostBytes = mostBytes >= 0 ? mostBytes : throw new ArgumentException("A length is not negative.");
        _ports!.Take = take;
        return this;
    }

    internal override void Attach() => _stream = new SegmentStream(Device);

    internal override void Restart() => Use(null);

    internal override long Poll(long now)
    {
        if (now >= _abandonAt || (_block is { Master: >= Masters.Gateway } && !Device.Joined))
        {
            Use(null);
        }

        return Time.Earlier(_stream.Send(now), _abandonAt);
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        try
        {
            return request.Number == Control ? OnControl(request, response) : OnSegment(request, response);
        }
        catch (Exception)
        {
            // The maker's code has failed, or there is no memory for the block.
            Use(null);
            return HartCode.DeviceSpecificError;
        }
    }

    private BlockPort Add(int port) => _ports = port is < 0 or > byte.MaxValue || Find(port) != null
        ? throw new ArgumentException("Each port has a number of its own, from 0 to 255.")
        : new BlockPort(port, _ports);

    private BlockPort? Find(int number)
    {
        BlockPort? port = _ports;
        while (port != null && port.Number != number)
        {
            port = port.Next;
        }

        return port;
    }

    private void Use(OpenBlock? block)
    {
        bool open = block is { IsClosed: false };
        _block = block;
        _abandonAt = block == null ? Time.Never : Device.Now + Patience;
        _stream.Serve(open && block!.Master == Masters.Gateway ? block : null);
        Device.Status.Set(StatusIndex.BlockTransferPending, open);
        Device.Stirred = true;
    }

    private int OnControl(CommandReader request, ByteWriter response)
    {
        int function = request.Byte(FunctionAt), count = request.UInt16(MasterCountAt);
        BlockPort? port = Find(request.Byte(PortAt));
        if (port == null || function is not (Open or Reset or ReadyToClose))
        {
            return port == null ? PortNotFound : HartCode.InvalidSelection;
        }

        if (_block is { IsClosed: false } other && other.Master != Device.Master)
        {
            return other.Port == port ? PortInUse : AllPortsInUse;
        }

        OpenBlock? own = _block?.Port == port && _block.Master == Device.Master ? _block : null;
        int code = function == Open ? OpenPort(port, own, request)
            : function == Reset ? HartCode.Success
            : own == null || count != own.MasterCount ? NotOpen
            : ClosePort(own);
        response.Byte(port.Number).Byte(function == ReadyToClose ? Closed : function)
            .Byte(_block == null ? 0 : _block.SegmentLength).UInt16(count)
            .UInt16(_block == null ? 0 : _block.DeviceStart);
        if (function == Reset && own != null)
        {
            Use(null);
        }

        return code;
    }

    // A master that opens again has restarted, and its earlier transfer ends, unless the request is only a repeat.
    private int OpenPort(BlockPort port, OpenBlock? own, CommandReader request)
    {
        int asked = request.Byte(LengthAt), count = request.UInt16(MasterCountAt);
        int length = (int)Time.Earlier(asked, Device.ResponseRoom - HeaderLength);
        int code = port.Take != null ? Device.Access.CheckWrite() : HartCode.Success;
        if (code != HartCode.Success || length < ShortestSegment)
        {
            return code != HartCode.Success ? code : SegmentTooSmall;
        }

        bool repeats = own is { IsClosed: false } && own.MasterStart == count;
        if (!repeats || own!.IsWritten)
        {
            int start = repeats ? own!.DeviceStart : (int)(Device.Now / Time.Millisecond) & 0xFFFF;
            start = !repeats && _block != null && start == _block.DeviceStart ? start ^ 0x8000 : start;
            Use(null);
            Use(new OpenBlock(port, Device.Master, count, start, length));
        }

        return _block!.SegmentLength == asked ? HartCode.Success : SegmentLengthChanged;
    }

    private int ClosePort(OpenBlock block)
    {
        int code = HartCode.Success;
        if (block is { IsWritten: true, IsClosed: false })
        {
            code = Device.Access.CheckWrite();
            code = code != HartCode.Success || block.Deliver() ? code : HartCode.InvalidSelection;
            if (code == HartCode.Success)
            {
                Device.Status.CountChange();
                code = Device.CommitCode();
            }
        }

        block.Close();
        Use(code == HartCode.Success ? block : null);
        return code;
    }

    private int OnSegment(CommandReader request, ByteWriter response)
    {
        int room = Device.ResponseRoom - HeaderLength;
        if (request.Buffer == _stream.Publication.Request)
        {
            return _block is { IsClosed: false } ? _block.Answer(_stream.Position, room, response) : NotOpen;
        }

        if (_block is not { } block || block.Master != Device.Master || !block.Owns(request))
        {
            return NotOpen;
        }

        int position = Position(request.UInt16(DeviceCountAt), block.DeviceStart, block.Wanted);
        int code = block.IsWritten ? Device.Access.CheckWrite()
            : request.UInt16(FunctionAt) != 0 || position < 0 || position > block.Length ? HartCode.InvalidSelection
            : HartCode.Success;
        code = code == HartCode.Success && block.IsWritten ? block.Take(request) : code;
        if (code != HartCode.Success)
        {
            return code;
        }

        _abandonAt = Device.Now + Patience;
        block.Wanted = !block.IsWritten && position > block.Wanted ? position : block.Wanted;
        if (IsTransferRequest(request, response) && _stream.IsUsable && Responder().TakeOver())
        {
            _stream.Answer(block.IsWritten ? 0 : position);
            return HartCode.Success;
        }

        return block.Answer(position, room, response);
    }

    // It is alone in a packet from the gateway.
    private bool IsTransferRequest(CommandReader request, ByteWriter response) => Device.Master == Masters.Gateway
        && response.Length == Tpdu.StatusLength + CommandReader.ErrorLength && !request.Copy().MoveNext();

    private Responder Responder()
    {
        int index = 0;
        while (Device.Features[index] is not Core.Responder)
        {
            index++;
        }

        return (Responder)Device.Features[index];
    }
}
