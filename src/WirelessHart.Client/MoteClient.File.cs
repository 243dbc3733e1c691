using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

// The scratchpad file, which the mote keeps for the application.
public sealed partial class MoteClient
{
    /// <summary>The greatest size of the scratchpad file.</summary>
    public const int MaxFileSize = ApiLimits.MaxFileSize;

    /// <summary>The most bytes that one read or write can move.</summary>
    public const int MaxFileChunk = ApiLimits.MaxFileChunk;

    /// <summary>Opens the scratchpad file, and creates it if there is none.</summary>
    /// <param name="size">Its size, at most <see cref="MaxFileSize"/>.</param>
    /// <param name="read">Takes its descriptor, which holds until a reset.</param>
    /// <param name="temporary">Whether a new file vanishes at the next reset.</param>
    public void OpenFile(int size, NumberRead read, bool temporary = false)
    {
        ByteWriter frame = Begin(ApiCommand.FileOpen);
        for (int index = 0; index < ApiLimits.FileNameLength; index++)
        {
            frame.Byte(index < ApiLimits.FileName.Length ? ApiLimits.FileName[index] : 0);
        }

        int mode = ApiLimits.FileReadWrite | ApiLimits.FileShadow | (temporary ? ApiLimits.FileTemporary : 0);
        QueryNumber(frame.Byte(ApiLimits.FileCreate).UInt16(UInt16(size)).Byte(mode), 4, read);
    }

    /// <summary>Reads up to <see cref="MaxFileChunk"/> bytes of the open file.</summary>
    public void ReadFile(int descriptor, int position, int count, BytesRead read) =>
        QueryBytes(BeginFile(ApiCommand.FileRead, descriptor, position, count), ApiLimits.FileRangeLength - 1, read);

    /// <summary>Writes up to <see cref="MaxFileChunk"/> bytes into the open file.</summary>
    public void WriteFile(int descriptor, int position, byte[] data, Completed? done = null) =>
        Call(BeginFile(ApiCommand.FileWrite, descriptor, position, data.Length).Copy(data), done);

    private ByteWriter BeginFile(ApiCommand command, int descriptor, int position, int count) =>
        Begin(command).Int32(descriptor).UInt16(UInt16(position)).Byte((int)InRange(count, 0, MaxFileChunk));
}
