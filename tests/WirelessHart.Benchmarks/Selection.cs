using System.Globalization;

namespace WirelessHart.Benchmarks;

/// <summary>What the command line asks for: which benchmarks, and which of their cases.</summary>
internal sealed record Selection
{
    public const string Usage = "[NAME…] [--seeds 1-5,74] [--nodes 25,30] [--site SITE.k7.gz] [--write FOLDER]";

    private const int MostNumbers = 10_000;

    public IReadOnlyList<string> Names { get; private init; } = [];

    /// <summary>In place of each benchmark's own.</summary>
    public int[]? Seeds { get; private init; }

    /// <summary>The nodes of the measured site that take a turn as its access point, if not all.</summary>
    public int[]? Nodes { get; private init; }

    public string Site { get; private init; } = Path.Combine("..", "shared", "sites", "grenoble-2018-01.k7.gz");

    /// <summary>Where to write the random sites, in place of running anything.</summary>
    public string? Folder { get; private init; }

    /// <exception cref="FormatException">Says what is wrong.</exception>
    public static Selection Parse(string[] args) => args switch
    {
        [] => new Selection(),
        ["--seeds", string list, .. var rest] => Parse(rest) with { Seeds = Numbers(list) },
        ["--nodes", string list, .. var rest] => Parse(rest) with { Nodes = Numbers(list) },
        ["--site", string file, .. var rest] => Parse(rest) with { Site = file },
        ["--write", string folder, .. var rest] => Parse(rest) with { Folder = folder },
        [['-', ..] option, ..] => throw new FormatException($"'{option}' is no option, or lacks its value."),
        [string name, .. var rest] => Parse(rest).After(name),
    };

    private static int[] Numbers(string list) =>
    [
        .. list.Split(',').SelectMany(range => range.Split('-').Select(Number).ToArray() switch
        {
            [int only] => [only],
            [int first, int last] when last - first is >= 0 and < MostNumbers =>
                Enumerable.Range(first, last - first + 1),
            _ => throw new FormatException($"'{list}' is not a list such as 1-5,74, of at most {MostNumbers} a range."),
        }).Distinct(),
    ];

    private static int? Number(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;

    private Selection After(string name) => this with { Names = [name, .. Names] };
}
