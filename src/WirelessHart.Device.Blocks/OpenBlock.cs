using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Device.Blocks.BlockLayout;

namespace WirelessHart.Device.Blocks;

/// <summary>One transfer, from its opening on: its counts, and the segments that it gives or takes.</summary>
internal sealed class OpenBlock
{
    public readonly BlockPort Port;
    public readonly int Master;
    public readonly int MasterStart;
    public readonly int DeviceStart;
    public readonly int SegmentLength;

    /// <summary>The length of a block that is read, or what has come of one that is written.</summary>
    public int Length;

    /// <summary>The first byte that the master still wants.</summary>
    public int Wanted;

    public bool IsClosed;

    private byte[] _bytes;
    private bool _hasEnded;

    public OpenBlock(BlockPort port, int master, int masterStart, int deviceStart, int segmentLength)
    {
        Port = port;
        Master = master;
        MasterStart = masterStart;
        DeviceStart = deviceStart;
        SegmentLength = segmentLength;
        _bytes = IsWritten ? new byte[port.MostBytes] : port.Make?.Invoke() ?? [];
        Length = IsWritten ? 0 : port.Open == null ? _bytes.Length : port.Open();
    }

    public bool IsWritten => Port.Take != null;

    public int MasterCount => (MasterStart + (IsWritten ? Length : 0)) & 0xFFFF;

    /// <summary>Whether a command 112 has the count that never moves.</summary>
    public bool Owns(CommandReader request) => !IsClosed && request.Byte(PortAt) == Port.Number
        && (IsWritten ? request.UInt16(DeviceCountAt) == DeviceStart : request.UInt16(MasterCountAt) == MasterStart);

    /// <summary>Takes a segment if it is the next, and not a repeat or one that has overtaken another.</summary>
    public int Take(CommandReader request)
    {
        int count = request.Byte(LengthAt), function = request.Byte(FunctionAt);
        if (request.Length < HeaderLength + count)
        {
            return HartCode.TooFewDataBytes;
        }

        if (function != ReadyToClose && (function != Transfer || count == 0))
        {
            return HartCode.InvalidSelection;
        }

        if (request.UInt16(MasterCountAt) == MasterCount && !_hasEnded)
        {
            if (Length + count > _bytes.Length)
            {
                return HartCode.TooLarge;
            }

            Array.Copy(request.Buffer, request.Offset + HeaderLength, _bytes, Length, count);
            Length += count;
            _hasEnded = function == ReadyToClose;
        }

        return HartCode.Success;
    }

    /// <summary>Writes a response to command 112: the segment at a position, or how much has been taken.</summary>
    public int Answer(int position, int room, ByteWriter response)
    {
        int count = IsWritten ? 0 : (int)Time.Earlier(Time.Earlier(SegmentLength, room), Length - position);
        bool isLast = IsWritten ? _hasEnded : position + count == Length;
        response.Byte(Port.Number).Byte(isLast ? ReadyToClose : Transfer).Byte(count).UInt16(MasterCount)
            .UInt16(DeviceStart + (IsWritten ? 0 : position));
        if (Port.Read == null)
        {
            response.Copy(_bytes, IsWritten ? 0 : position, count);
            return HartCode.Success;
        }

        response.Length += count;
        return Port.Read(position, response.Buffer, response.Length - count, count)
            ? HartCode.Success
            : HartCode.DeviceSpecificError;
    }

    /// <summary>Hands a written block to the maker, if it is whole.</summary>
    public bool Deliver() => _hasEnded && Port.Take!(Bytes.Slice(_bytes, 0, Length));

    /// <summary>Lets go of the bytes. The counts stay, so that a repeated closing gets the same answer.</summary>
    public void Close()
    {
        IsClosed = true;
        _bytes = [];
    }
}
