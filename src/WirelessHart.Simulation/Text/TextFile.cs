using System.Text;
using System.Text.Unicode;

namespace WirelessHart.Simulation.Text;

/// <summary>Reads text however it was saved: UTF-8, UTF-16 or UTF-32, with any line ends, gzipped or not.</summary>
internal static class TextFile
{
    private const char Undecodable = '\uFFFD';
    private const int Megabyte = 1 << 20;

    /// <exception cref="InvalidDataException">The file is too long, or is not text.</exception>
    public static string Read(string path, int mostBytes) =>
        Read(Open(path, mostBytes), path, "Save the file as UTF-8");

    /// <summary>The same for a table, which Excel saves in Windows-1252 unless it is told otherwise.</summary>
    public static string ReadTable(string path, int mostBytes)
    {
        ArraySegment<byte> bytes = Unpack(path, mostBytes);
        Encoding unmarked = Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        return Read(Decode(bytes, unmarked), path, "Save the table as CSV UTF-8").Replace("\uFEFF", "");
    }

    /// <summary>For a file that is read line by line. A byte that is no text is read as U+FFFD.</summary>
    /// <exception cref="InvalidDataException">The file is too long, or its gzip data are damaged.</exception>
    public static TextReader Open(string path, int mostBytes) => Decode(Unpack(path, mostBytes), Encoding.UTF8);

    private static string Read(TextReader reader, string path, string mend)
    {
        using (reader)
        {
            // Text pasted from a web page has no-break spaces, which look like any other.
            string text = reader.ReadToEnd().ReplaceLineEndings("\n").Replace('\u00A0', ' ');
            int bad = text.IndexOfAny([Undecodable, '\0']);
            return bad < 0 ? text : throw new InvalidDataException(
                $"{path}, line {text.AsSpan(0, bad).Count('\n') + 1}: this is not Unicode text. {mend}.");
        }
    }

    private static ArraySegment<byte> Unpack(string path, int mostBytes)
    {
        ArraySegment<byte> bytes = Load(path, mostBytes);

        // A browser may gzip a gzipped file once more.
        for (int layer = 0; layer < 2 && bytes.Count <= mostBytes && Gzip.IsPacked(bytes); layer++)
        {
            bytes = Gzip.Unpack(bytes, path, mostBytes);
        }

        return bytes.Count > mostBytes ? throw TooLong(path, mostBytes) : bytes;
    }

    private static StreamReader Decode(ArraySegment<byte> bytes, Encoding otherwise)
    {
        Encoding unmarked = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => otherwise,
        };
        return new StreamReader(
            new MemoryStream(bytes.Array!, 0, bytes.Count), unmarked, detectEncodingFromByteOrderMarks: true);
    }

    private static ArraySegment<byte> Load(string path, int mostBytes)
    {
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                Directory.Exists(path) ? $"{path} is a folder, not a file." : $"There is no file {path}.");
        }

        using FileStream file = File.OpenRead(path);
        long length = file.CanSeek ? file.Length : 0;
        if (length > mostBytes)
        {
            throw TooLong(path, mostBytes);
        }

        // A pipe or a device has no length, and may have no end.
        var bytes = new MemoryStream((int)length);
        var piece = new byte[1 << 16];
        while (bytes.Length <= mostBytes && file.Read(piece) is var count and > 0)
        {
            bytes.Write(piece, 0, count);
        }

        return new ArraySegment<byte>(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    private static InvalidDataException TooLong(string path, int mostBytes) => new(
        $"{path} is longer than the limit of "
        + (mostBytes > Megabyte ? $"{mostBytes / Megabyte} MB." : $"{mostBytes / 1024} KB."));
}
