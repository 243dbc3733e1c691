using WirelessHart.Simulation.Text;

namespace WirelessHart.Simulation.Sites;

/// <summary>The rows of a K7 file, read by the names of their columns.</summary>
internal sealed class K7Table
{
    private static readonly string[] Needed = ["datetime", "src", "dst", "channel", "mean_rssi", "pdr"];

    private readonly SiteBuilder _site;
    private readonly SiteLimits _limits;
    private readonly char _separator;
    private readonly string[] _columns;
    private readonly int[] _places;
    private readonly Dictionary<string, ushort> _nodes = [];
    private (string? Cell, long Value) _time;

    /// <exception cref="FormatException">The heading lacks a column, or has one twice.</exception>
    public K7Table(string heading, SiteBuilder site, SiteLimits limits)
    {
        (_site, _limits, _separator) = (site, limits, CsvLine.SeparatorOf(heading));
        _columns = [.. CsvLine.Split(heading, _separator).Select(Normalise)];
        _places = [.. Needed.Select(name => _columns.Count(name.Equals) switch
        {
            1 => Array.IndexOf(_columns, name),
            0 => throw new FormatException(
                $"there is no column '{name}'. This line must name {string.Join(", ", Needed)}."),
            _ => throw new FormatException($"there are two columns '{name}'. Remove one."),
        })];
        _columns = _columns[..(Array.FindLastIndex(_columns, name => name != "") + 1)];
    }

    /// <exception cref="FormatException">Says what is wrong with the row.</exception>
    public void Read(string line)
    {
        string[] cells = CsvLine.Split(line, _separator);

        // The format's own examples leave out the last column, which the bench does not need.
        if (cells.Length <= _places.Max() || cells.Skip(_columns.Length).Any(cell => cell != ""))
        {
            throw new FormatException($"the row has {cells.Length} values for {_columns.Length} columns.");
        }

        string time = cells[_places[0]], from = cells[_places[1]], to = cells[_places[2]];

        // Tables that were put end to end repeat their heading.
        if (time.Equals(Needed[0], StringComparison.OrdinalIgnoreCase) && cells.Take(_columns.Length)
            .Select(Normalise).SequenceEqual(_columns))
        {
            return;
        }

        _time = time == _time.Cell ? _time : (time, K7Cell.Time(Needed[0], time));
        ushort channels = K7Cell.Channels(cells[_places[3]]);
        float delivery = K7Cell.Delivery(cells[_places[5]]), level = K7Cell.Level(cells[_places[4]], delivery);

        // A row that lacks an end sums up a node's neighbours, and so describes no path.
        if ((Node(Needed[1], from), Node(Needed[2], to)) is ({ } sender, { } receiver) && sender != receiver)
        {
            _site.Add(new Sample(_time.Value, sender, receiver, channels, level, delivery));
        }
    }

    // Early versions of the format say "channels".
    private static string Normalise(string name) => name.ToLowerInvariant().Replace(' ', '_').Replace('\u00A0', '_')
        .Replace('-', '_') is var word and not "channels" ? word : "channel";

    private ushort? Node(string column, string id)
    {
        if (_nodes.TryGetValue(id, out ushort node))
        {
            return node;
        }

        if (K7Cell.IsEmpty(id))
        {
            return null;
        }

        string name = NodeName.Of(id);
        if (name.Length > _limits.NameLength || name.Any(letter => letter > byte.MaxValue || char.IsControl(letter)))
        {
            throw K7Cell.Wrong(column, $"a number, or a name of up to {_limits.NameLength} Latin-1 characters", id);
        }

        _nodes[id] = node = _site.Node(name);
        return _site.Nodes <= _limits.Nodes
            ? node
            : throw new FormatException($"node '{id}' is one more than the limit of {_limits.Nodes}.");
    }
}
