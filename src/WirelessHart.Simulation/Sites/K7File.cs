using WirelessHart.Simulation.Text;

namespace WirelessHart.Simulation.Sites;

/// <summary>Reads a site from a K7 connectivity trace. README.md in this folder describes the format.</summary>
internal static class K7File
{
    /// <exception cref="InvalidDataException">Names the line of a mistake, and its cause.</exception>
    public static Site Load(string path, SiteLimits limits)
    {
        using TextReader text = TextFile.Open(path, limits.Bytes);
        var site = new SiteBuilder();
        K7Header? header = null;
        K7Table? table = null;
        int number = 0;
        try
        {
            while (text.ReadLine() is { } line)
            {
                number++;
                if (!HasContent(line, limits.LineLength))
                {
                    continue;
                }

                if (header == null)
                {
                    header = K7Header.Parse(line, limits.Nodes);
                }
                else if (table == null)
                {
                    table = new K7Table(line, site, limits);
                }
                else
                {
                    table.Read(line);
                }
            }
        }
        catch (FormatException problem)
        {
            throw new InvalidDataException($"{path}, line {number}: {problem.Message}");
        }

        if (header == null || site.IsEmpty)
        {
            string missing = header == null ? "its JSON header" : table == null ? "the names of its columns"
                : "any row that measures a path";
            throw new InvalidDataException($"{path}, line {number + 1}: the file ends without {missing}.");
        }

        site.AddSilentNodes(header.NodeCount);
        return site.Build(header.Start);
    }

    private static bool HasContent(string line, int longest) =>
        line.Contains('\0') ? throw new FormatException("this is not text. A K7 file is plain or gzipped text.")
        : line.Length > longest ? throw new FormatException($"it is longer than the limit of {longest} characters.")
        : !CsvLine.IsBlank(line) && !line.AsSpan().TrimStart().StartsWith('#');
}
