using System.Globalization;
using System.Text.RegularExpressions;

namespace WirelessHart.Benchmarks;

/// <summary>When each mote was operational, from what <c>whart sim --trace</c> printed.</summary>
internal sealed partial class Timeline
{
    private readonly Dictionary<string, double> _joined = [];
    private readonly HashSet<string> _operational = [];
    private readonly HashSet<string> _dropped = [];

    public Timeline(Run run)
    {
        MatchCollection changes = StateLine().Matches(run.Errors);
        foreach (GroupCollection line in changes.Select(change => change.Groups))
        {
            string mote = line["mote"].Value;
            if (line["state"].Value == "Operational")
            {
                _joined.TryAdd(mote, double.Parse(line["time"].ValueSpan, CultureInfo.InvariantCulture));
                _operational.Add(mote);
            }
            else if (_operational.Remove(mote))
            {
                _dropped.Add(mote);
            }
        }

        Killed = KillLine().Match(run.Errors).Groups[1].Value
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        _operational.ExceptWith(Killed);
        if (changes.DistinctBy(change => change.Groups["mote"].Value).Count() != run["motes"])
        {
            throw new InvalidOperationException("The trace does not show each mote's state.");
        }
    }

    /// <summary>The motes that a fault switched off.</summary>
    public string[] Killed { get; }

    /// <summary>The second at which a mote was first operational. It is infinite if the mote never was.</summary>
    public double JoinedAt(string mote) => _joined.GetValueOrDefault(mote, double.PositiveInfinity);

    public bool HasDropped(string mote) => _dropped.Contains(mote);

    public bool EndsOperational(string mote) => _operational.Contains(mote);

    [GeneratedRegex(@"^ *(?<time>[0-9.]+)  (?<mote>.+): (.* event, )?state (?<state>\w+)", RegexOptions.Multiline)]
    private static partial Regex StateLine();

    [GeneratedRegex("fault: MoteOff begins (.*)")]
    private static partial Regex KillLine();
}
