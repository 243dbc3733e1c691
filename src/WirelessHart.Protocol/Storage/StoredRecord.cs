using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Storage;

/// <summary>
/// A value that survives a power cut at any moment. It lives in two files, and a save overwrites them one after the
/// other, so one of them is always whole. docs/storage.md has the layout.
/// </summary>
internal sealed class StoredRecord(IStorage storage, ICrc32 crc, string name)
{
    public const int FormatVersion = 1;

    private const int Magic = 0x5748;
    private const int HeaderLength = 9;
    private const int ChecksumLength = 4;

    private readonly string[] _files = [name + ".a", name + ".b"];
    private int _generation;
    private bool _writeFailed;

    // The file that may be overwritten without risk: never the only one that holds the current value.
    private int _spare;

    /// <summary>Whether the last load found no whole copy of something that had been stored.</summary>
    public bool Damaged { get; private set; }

    /// <summary>Whether the value is <see cref="Damaged"/>, or the last attempt to change it failed.</summary>
    public bool HasFailed => Damaged || _writeFailed;

    /// <summary>
    /// Returns the value, or null if none was saved or it is <see cref="Damaged"/>. Call it before saving.
    /// </summary>
    public byte[]? Load()
    {
        byte[]? newest = null;
        int present = 0, copies = 0;
        _spare = 0;
        _generation = 0;
        for (int index = 0; index < _files.Length; index++)
        {
            byte[]? file = storage.Read(_files[index]);
            present |= file == null ? 0 : 1 << index;
            if (file != null && IsWhole(file) && (newest == null || Bytes.ReadInt32(file, 3) - _generation >= 0))
            {
                copies = newest != null && Bytes.ReadInt32(file, 3) == _generation ? 2 : 1;
                newest = file;
                _generation = Bytes.ReadInt32(file, 3);
                _spare = 1 - index;
            }
        }

        // A broken first file alone is what a cut during the very first save leaves: nothing was stored yet.
        Damaged = newest == null && present > 1;
        if (newest == null)
        {
            return null;
        }

        // Mend what a cut or damage left, or the next fault would lose the value or bring back an old one.
        if (copies == 1)
        {
            _writeFailed = !storage.Write(_files[_spare], newest);
        }

        return Bytes.Slice(newest, HeaderLength, newest.Length - HeaderLength - ChecksumLength);
    }

    /// <summary>Returns true once the value is stored.</summary>
    public bool Save(byte[] value, int length)
    {
        var file = new ByteWriter(HeaderLength + length + ChecksumLength);
        file.UInt16(Magic).Byte(FormatVersion).Int32(_generation + 1).UInt16(length).Copy(value, 0, length);
        file.Int32(crc.Compute(file.Buffer, 0, file.Length));
        _writeFailed = !storage.Write(_files[_spare], file.Buffer);
        if (_writeFailed)
        {
            return false;
        }

        // With the same value in both files, later damage to one cannot bring back an old key or counter.
        _generation++;
        Damaged = false;
        if (!storage.Write(_files[1 - _spare], file.Buffer))
        {
            _spare = 1 - _spare;
            _writeFailed = true;
        }

        return true;
    }

    /// <summary>Removes both files. Returns true if they are gone.</summary>
    public bool Erase()
    {
        bool erased = storage.Delete(_files[_spare]) && storage.Delete(_files[1 - _spare]);
        Load();
        _writeFailed = !erased;
        return erased;
    }

    private bool IsWhole(byte[] file)
    {
        int end = file.Length - ChecksumLength;
        return end >= HeaderLength && Bytes.ReadUInt16(file, 0) == Magic && file[2] == FormatVersion
            && Bytes.ReadUInt16(file, 7) == end - HeaderLength
            && Bytes.ReadInt32(file, end) == crc.Compute(file, 0, end);
    }
}
