using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace WirelessHart.Simulation.Scenarios;

/// <summary>
/// One table of a TOML file. Every mistake is an <see cref="InvalidDataException"/> that names its line.
/// </summary>
internal sealed class Section
{
    private readonly string _file;
    private readonly SyntaxNode? _node;
    private readonly Dictionary<string, KeyValueSyntax> _values = [];
    private readonly List<(string Name, TableSyntaxBase Table)> _tables = [];

    private Section(string file, SyntaxNode? node, IEnumerable<KeyValueSyntax> values)
    {
        (_file, _node) = (file, node);
        foreach (KeyValueSyntax value in values)
        {
            if (!_values.TryAdd(NameOf(value.Key!), value))
            {
                throw Error(value, $"'{NameOf(value.Key!)}' is given twice.");
            }
        }
    }

    public static Section Parse(string text, string file)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, file, validate: false);
        }
        catch (TomlException problem)
        {
            throw new InvalidDataException(
                $"{file}, line {problem.Line ?? 1}: not valid TOML: brackets are nested too deeply.");
        }
        catch (ArgumentException)
        {
            // The parser throws while it describes an escape that is no character, as at the very end of a file.
            string[] lines = text.Split('\n');
            int line = Array.FindIndex(lines, BreaksTheParser) is var found and >= 0 ? found + 1 : lines.Length;
            throw new InvalidDataException($"{file}, line {line}: not valid TOML: a backslash starts no valid escape.");
        }

        if (document.Diagnostics.FirstOrDefault(problem => problem.Kind == DiagnosticMessageKind.Error) is { } first)
        {
            // The parser quotes what it could not read, which must not be a key.
            string line = text.Split('\n').ElementAtOrDefault(first.Span.Start.Line) ?? "";
            string reason = Normalise(line).Contains("join-key", StringComparison.Ordinal)
                ? "join-key needs 32 hex digits in quotes" : first.Message.TrimEnd('.');
            throw new InvalidDataException($"{file}, line {first.Span.Start.Line + 1}: not valid TOML: {reason}.");
        }

        var root = new Section(file, null, document.KeyValues);
        root._tables.AddRange(document.Tables.Select(table => (NameOf(table.Name!), table)));
        return root;
    }

    /// <summary>Case does not matter, and an underscore is as good as a dash.</summary>
    public static string Normalise(string word) => word.Trim().ToLowerInvariant().Replace('_', '-');

    /// <summary>Refuses every key and table but these.</summary>
    public Section Allow(string[] keys, params string[] tables)
    {
        foreach ((string key, KeyValueSyntax value) in _values.Where(entry => !keys.Concat(tables).Contains(entry.Key)))
        {
            throw Error(value, $"'{key}' has no meaning here. Choose from {string.Join(", ", keys)}.");
        }

        foreach ((string name, TableSyntaxBase table) in _tables.Where(entry => !tables.Contains(entry.Name)))
        {
            throw Error(table, $"there is no table '{name}'. Choose from [[{string.Join("]], [[", tables)}]].");
        }

        return this;
    }

    public bool Has(string key) => _values.ContainsKey(key);

    /// <summary>
    /// The tables of one name, whether they are written under headings or as an array of inline tables.
    /// </summary>
    public List<Section> Tables(string name) =>
    [
        .. Items(name).Select(item => item is InlineTableSyntax inline
            ? new Section(_file, inline, inline.Items.Select(entry => entry.KeyValue!))
            : throw Error(item, $"each {name} needs a table of its own, headed [[{name}]].")),
        .. _tables.Where(entry => entry.Name == name)
            .Select(entry => new Section(_file, entry.Table, entry.Table.Items)),
    ];

    public double? Number(string key, double least, double most) =>
        Has(key) ? ToNumber(key, _values[key].Value!, least, most, whole: false) : null;

    public int? Integer(string key, int least, int most) =>
        Has(key) ? (int)ToNumber(key, _values[key].Value!, least, most, whole: true) : null;

    public List<double> Numbers(string key, double least, double most, bool whole = false) =>
        [.. Items(key).Select(item => ToNumber(key, item, least, most, whole))];

    public string? Text(string key) => Has(key) ? ToText(key, _values[key].Value!) : null;

    public List<string> Texts(string key) => [.. Items(key).Select(item => ToText(key, item))];

    /// <summary>The parser throws a <see cref="FormatException"/> that reads on from the key.</summary>
    public T? Parsed<T>(string key, Func<string, T> parse)
        where T : class
    {
        try
        {
            return Text(key) is { } text ? parse(text) : null;
        }
        catch (FormatException problem)
        {
            throw Error(key, $"{key} {problem.Message}.");
        }
    }

    public InvalidDataException Missing(string key) => Error(key, $"'{key}' is missing.");

    /// <summary>A mistake on the line of a key, or on this table's first line if the key is absent.</summary>
    public InvalidDataException Error(string key, string message) =>
        Error(_values.GetValueOrDefault(key) ?? _node, message);

    private static bool BreaksTheParser(string line)
    {
        try
        {
            SyntaxParser.Parse(line, "", validate: false);
            return false;
        }
        catch (Exception problem) when (problem is ArgumentException or TomlException)
        {
            return problem is ArgumentException;
        }
    }

    private static string NameOf(KeySyntax key) =>
        Normalise(string.Join('.', key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key).Select(part =>
            part is StringValueSyntax quoted ? quoted.Value : (part as BareKeySyntax)?.Key?.Text)));

    private InvalidDataException Error(SyntaxNode? node, string message) =>
        new($"{_file}, line {(node?.Span.Start.Line ?? 0) + 1}: {message}");

    // A single value stands for a list of one.
    private IEnumerable<ValueSyntax> Items(string key) => _values.GetValueOrDefault(key)?.Value switch
    {
        null => [],
        ArraySyntax array => array.Items.Select(item => item.Value!),
        var single => [single],
    };

    private string ToText(string key, ValueSyntax value) =>
        (value as StringValueSyntax)?.Value ?? throw Error(value, $"{key} needs text in quotes.");

    private double ToNumber(string key, ValueSyntax value, double least, double most, bool whole)
    {
        double number = (value as IntegerValueSyntax)?.Value ?? (value as FloatValueSyntax)?.Value ?? double.NaN;
        string hint = value is StringValueSyntax ? ", without quotes or a unit" : "";
        return number >= least && number <= most && (!whole || double.IsInteger(number))
            ? number
            : throw Error(value, $"{key} needs a {(whole ? "whole " : "")}number from {least} to {most}{hint}.");
    }
}
