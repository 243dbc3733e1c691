using System.Text.RegularExpressions;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Architecture;

/// <summary>A row of the table.</summary>
internal sealed record ProjectRow(string Name, List<string> Folders);

/// <summary>The order of projects and folders, lowest first, as docs/architecture.md states it.</summary>
internal sealed partial class LayerOrder(List<ProjectRow> rows)
{
    public List<ProjectRow> Rows => rows;

    public static LayerOrder Read() => new(
    [
        .. File.ReadLines(Path.Combine(Repository.Root, "docs", "architecture.md"))
            .SkipWhile(line => line != "| Project | Folders, lowest first |").Skip(2)
            .TakeWhile(line => line.StartsWith('|'))
            .Select(line => Quoted().Matches(line).Select(match => match.Groups[1].Value).ToList())
            .Select(names => new ProjectRow(names[0], names[1..])),
    ]);

    /// <summary>Names each place that has code and no entry, and each entry that has no code or stands twice.</summary>
    public List<string> Mismatches(IEnumerable<Place> places)
    {
        List<Place> stated = [.. rows.SelectMany(row => row.Folders.Select(folder => new Place(row.Name, folder)))];
        HashSet<Place> found = [.. places];
        return
        [
            .. found.Except(stated).Select(place => $"{place} is missing from the table"),
            .. stated.Except(found).Select(place => $"{place} is in the table, but holds no code"),
            .. stated.CountBy(place => place).Where(count => count.Value > 1)
                .Select(count => $"{count.Key} is in the table twice"),
        ];
    }

    /// <summary>Describes each reference that leads to a later project, or to a later folder of its own.</summary>
    public List<string> Violations(IEnumerable<Reference> references) =>
    [
        .. references.Where(reference => Rank(reference.To).CompareTo(Rank(reference.From)) > 0)
            .Select(reference => reference.ToString()).Order(),
    ];

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Quoted();

    private ProjectRow? Row(string project) => rows.Find(row => row.Name == project);

    private (int Project, int Folder) Rank(Place place) =>
        Row(place.Project) is { } row ? (rows.IndexOf(row), row.Folders.IndexOf(place.Folder)) : (-1, -1);
}
