using WirelessHart.Benchmarks;

Dictionary<string, Action<Verdicts>> benchmarks = new()
{
    ["day"] = MeshBenchmarks.Day,
    ["join"] = MeshBenchmarks.Join,
    ["kill"] = MeshBenchmarks.Kill,
    ["jam"] = MeshBenchmarks.Jam,
    ["large"] = MeshBenchmarks.Large,
    ["duty"] = MeshBenchmarks.DutyCycle,
    ["speed"] = CostBenchmarks.Speed,
    ["growth"] = CostBenchmarks.Growth,
};

if (args.FirstOrDefault(name => !benchmarks.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine(
        $"There is no benchmark '{unknown}'. Name none, or some of: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

var verdicts = new Verdicts();
foreach (string name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    benchmarks[name](verdicts);
}

return verdicts.AllMet ? 0 : 1;
