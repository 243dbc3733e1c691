using WirelessHart.Benchmarks;

Selection selection;
try
{
    selection = Selection.Parse(args);
}
catch (FormatException problem)
{
    return Refuse($"{problem.Message} Usage: {Selection.Usage}");
}

var mesh = new MeshBenchmarks(selection.Seeds);
var stress = new StressBenchmarks(selection.Seeds);
var sites = new SiteBenchmarks(selection.Seeds);
Dictionary<string, Action<Verdicts>> benchmarks = new()
{
    ["day"] = mesh.Day,
    ["join"] = mesh.Join,
    ["kill"] = mesh.Kill,
    ["jam"] = mesh.Jam,
    ["large"] = mesh.Large,
    ["duty"] = mesh.DutyCycle,
    ["battery"] = mesh.Battery,
    ["speed"] = CostBenchmarks.Speed,
    ["growth"] = CostBenchmarks.Growth,
    ["relays"] = stress.Relays,
    ["fast"] = stress.Fast,
    ["capacity"] = stress.Capacity,
    ["block"] = new BlockBenchmark(selection.Seeds).Waveform,
    ["measured"] = verdicts => sites.Measured(verdicts, selection.Site, selection.Nodes),
};
foreach (string shape in Shapes.Names)
{
    benchmarks[shape] = verdicts => sites.Random(verdicts, shape);
}

string[] valid = [.. selection.Folder == null ? benchmarks.Keys : Shapes.Names];
IReadOnlyList<string> names = selection.Names.Count > 0 ? selection.Names : valid;
if (names.Except(valid).FirstOrDefault() is { } unknown)
{
    return Refuse($"'{unknown}' is no name that fits here. Name none, or some of: {string.Join(", ", valid)}.");
}

if (selection.Folder == null && names.Contains("measured") && !File.Exists(selection.Site))
{
    Console.Error.WriteLine($"There is no file {selection.Site}, so 'measured' is not run. Name a trace with --site.");
    if (selection.Names.Count > 0)
    {
        return 2;
    }

    names = [.. names.Except(["measured"])];
}

var all = new Verdicts();
try
{
    foreach (string name in names)
    {
        if (selection.Folder is { } folder)
        {
            sites.Write(name, folder);
        }
        else
        {
            benchmarks[name](all);
        }
    }
}
catch (Exception problem)
    when (problem is FormatException or InvalidDataException or IOException or UnauthorizedAccessException)
{
    return Refuse(problem.Message);
}

return all.AllMet ? 0 : 1;

static int Refuse(string message)
{
    Console.Error.WriteLine(message);
    return 2;
}
