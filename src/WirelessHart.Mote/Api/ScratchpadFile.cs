using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Protocol.Storage;

namespace WirelessHart.Mote.Api;

/// <summary>
/// fileOpen, fileRead and fileWrite (Serial API Guide 5.3 to 5.5). The file stays in flash, behind one byte of mode,
/// and takes heap only while a request is served.
/// </summary>
internal sealed class ScratchpadFile
{
    private const int Descriptor = 1;
    private const int ModeLength = 1;
    private const int OpenLength = ApiLimits.FileNameLength + 4;
    private const int KnownModes = ApiLimits.FileReadWrite | ApiLimits.FileTemporary | ApiLimits.FileShadow;

    private readonly IBoard _board;
    private readonly StoredRecord _record;
    private bool _isOpen;

    public ScratchpadFile(IStorage storage, ICrc32 crc, IBoard board)
    {
        _board = board;
        _record = new StoredRecord(storage, crc, "user");
        if (_record.Load() is { Length: > 0 } file && (file[0] & ApiLimits.FileTemporary) != 0)
        {
            _record.Erase();
        }
    }

    public bool HasFailed => _record.HasFailed;

    public bool Erase()
    {
        _isOpen = false;
        return _record.Erase();
    }

    public ResponseCode Open(ApiRequest request, ByteWriter response)
    {
        if (request.Length != OpenLength)
        {
            return ResponseCode.InvalidLength;
        }

        int options = request.Byte(12), size = request.UInt16(13), mode = request.Byte(15);
        if (!NamesTheFile(request) || options > ApiLimits.FileCreate || size > ApiLimits.MaxFileSize
            || mode > KnownModes)
        {
            return ResponseCode.InvalidValue;
        }

        // A file grows to the size asked for, but never shrinks and never becomes temporary: that would lose data.
        byte[]? file = _record.Load();
        if (file == null || file.Length < ModeLength + size)
        {
            if (file == null && size == 0)
            {
                return ResponseCode.InvalidValue;
            }

            var grown = new byte[ModeLength + size];
            grown[0] = (byte)mode;
            file?.CopyTo(grown, 0);
            if ((file == null && options != ApiLimits.FileCreate) || !Save(grown))
            {
                return ResponseCode.OpenFailed;
            }
        }

        _isOpen = true;
        response.Int32(Descriptor);
        return ResponseCode.Ok;
    }

    public ResponseCode Read(ApiRequest request, ByteWriter response) =>
        request.Length == ApiLimits.FileRangeLength ? Transfer(request, response, false) : ResponseCode.InvalidLength;

    public ResponseCode Write(ApiRequest request, ByteWriter response) =>
        request.Length == ApiLimits.FileRangeLength + request.Byte(6)
            ? Transfer(request, response, true)
            : ResponseCode.InvalidLength;

    // The vendor's C library pads the name behind, and its Python library in front.
    private static bool NamesTheFile(ApiRequest request)
    {
        int start = 0;
        while (start < ApiLimits.FileNameLength - ApiLimits.FileName.Length && request.Byte(start) == 0)
        {
            start++;
        }

        for (int at = start; at < ApiLimits.FileNameLength; at++)
        {
            if (request.Byte(at) != (at - start < ApiLimits.FileName.Length ? ApiLimits.FileName[at - start] : 0))
            {
                return false;
            }
        }

        return true;
    }

    private ResponseCode Transfer(ApiRequest request, ByteWriter response, bool writes)
    {
        if (!_isOpen || request.Integer(0, 4) != Descriptor)
        {
            return ResponseCode.NotFound;
        }

        byte[]? file = _record.Load();
        int offset = request.UInt16(4), count = request.Byte(6);
        if (file == null)
        {
            return writes ? ResponseCode.WriteFailed : ResponseCode.ReadFailed;
        }

        if (ModeLength + offset + count > file.Length)
        {
            return ResponseCode.InvalidValue;
        }

        if (writes)
        {
            Array.Copy(request.Buffer, request.Offset + ApiLimits.FileRangeLength, file, ModeLength + offset, count);
            response.Int32(count);
            return Save(file) ? ResponseCode.Ok : ResponseCode.WriteFailed;
        }

        count = count < ApiLimits.MaxFileChunk ? count : ApiLimits.MaxFileChunk;
        response.Int32(Descriptor).UInt16(offset).Byte(count).Copy(file, ModeLength + offset, count);
        return ResponseCode.Ok;
    }

    private bool Save(byte[] file) => !_board.IsSupplyLow && _record.Save(file, file.Length);
}
