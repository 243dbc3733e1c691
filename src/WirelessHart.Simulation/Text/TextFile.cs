using System.Text;

namespace WirelessHart.Simulation.Text;

/// <summary>Reads text however an editor saved it: UTF-8, UTF-16 or UTF-32, with any line ends.</summary>
internal static class TextFile
{
    private const char Undecodable = '\uFFFD';

    /// <exception cref="InvalidDataException">The file is too long, or is not text.</exception>
    public static string Read(string path, int mostBytes)
    {
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                Directory.Exists(path) ? $"{path} is a folder, not a file." : $"There is no file {path}.");
        }

        using FileStream file = File.OpenRead(path);
        var bytes = new byte[mostBytes + 1];
        int length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (length > mostBytes)
        {
            throw new InvalidDataException($"{path} is longer than the limit of {mostBytes / 1024} KB.");
        }

        Encoding unmarked = bytes.AsSpan(0, length) switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        using var reader = new StreamReader(
            new MemoryStream(bytes, 0, length), unmarked, detectEncodingFromByteOrderMarks: true);

        // Text pasted from a web page has no-break spaces, which look like any other.
        string text = reader.ReadToEnd().ReplaceLineEndings("\n").Replace('\u00A0', ' ');
        int bad = text.IndexOfAny([Undecodable, '\0']);
        return bad < 0 ? text : throw new InvalidDataException(
            $"{path}, line {text.AsSpan(0, bad).Count('\n') + 1}: this is not Unicode text. Save the file as UTF-8.");
    }
}
