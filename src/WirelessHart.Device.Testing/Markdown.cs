using WirelessHart.Device.Values;

namespace WirelessHart.Device;

/// <summary>Writes a Markdown page. Whatever it is given stays plain text.</summary>
internal sealed class Markdown
{
    private const string Marks = "\\`*_[]<>|&#~$@";
    private const int Digits = 7;

    private string _page = "";

    /// <summary>A float to seven digits. The two runtimes would each format it in their own way.</summary>
    public static string Number(float value)
    {
        if (!Floats.IsFinite(value) || value == 0)
        {
            return Floats.IsFinite(value) ? "0" : "None";
        }

        // The size is brought to seven whole digits, and the point then stands after so many of them.
        double size = Floats.Abs(value);
        int point = Digits;
        for (; size < 999_999.5; point--)
        {
            size *= 10;
        }

        for (; size >= 9_999_999.5; point++)
        {
            size /= 10;
        }

        string digits = ((long)(size + 0.5)).ToString().TrimEnd('0');
        bool scientific = point is < -3 or > 10;
        string text = scientific ? PlacePoint(digits, 1) + "e" + (point - 1) : PlacePoint(digits, point);
        return value < 0 ? "-" + text : text;
    }

    public static string Hex(int value, int digits) => "0x" + value.ToString("X" + digits);

    public void Heading(int level, string text) =>
        _page += (_page.Length == 0 ? "" : "\n") + new string('#', level) + " " + Escape(text) + "\n";

    /// <summary>The text must start with a word of the library's own, so that it cannot begin a list.</summary>
    public void Paragraph(string text) => _page += "\n" + Escape(text) + "\n";

    public void Table(params string[] headings)
    {
        _page += "\n";
        Row(headings);
        for (int column = 0; column < headings.Length; column++)
        {
            _page += "|---";
        }

        _page += "|\n";
    }

    public void Row(params string[] cells)
    {
        string row = "|";
        foreach (string cell in cells)
        {
            row += " " + Escape(cell) + " |";
        }

        _page += row + "\n";
    }

    public override string ToString() => _page;

    private static string PlacePoint(string digits, int point) =>
        point <= 0 ? "0." + Zeros(-point) + digits
        : point >= digits.Length ? digits + Zeros(point - digits.Length)
        : digits.Substring(0, point) + "." + digits.Substring(point);

    private static string Zeros(int count) => "0000000000".Substring(0, count);

    private static bool FollowsWww(string text, int at) =>
        at >= 3 && (text[at - 1] | 0x20) == 'w' && (text[at - 2] | 0x20) == 'w' && (text[at - 3] | 0x20) == 'w';

    // A backslash before the colon of "://" or the dot of "www." keeps an address from becoming a link.
    private static string Escape(string text)
    {
        var escaped = new char[2 * text.Length];
        int length = 0;
        for (int index = 0; index < text.Length; index++)
        {
            char character = text[index];
            if (Marks.IndexOf(character) >= 0
                || (character == ':' && index + 1 < text.Length && text[index + 1] != ' ')
                || (character == '.' && FollowsWww(text, index)))
            {
                escaped[length++] = '\\';
            }

            escaped[length++] = character < ' ' ? ' ' : character;
        }

        return length == 0 ? "" : new string(escaped, 0, length);
    }
}
