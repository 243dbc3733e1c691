using System.Text;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Benchmarks;

/// <summary>A site as it is drawn, with paths of a few kinds. Device 0 is the access point.</summary>
internal sealed class SiteSketch(SeededRandom random)
{
    private readonly StringBuilder _links = new();
    private int _devices = 1;

    public int[] Add(int motes) => [.. Enumerable.Range((_devices += motes) - motes, motes)];

    public int Whole(int least, int most) => least + random.Below(most - least + 1);

    public double Between(double least, double most) => least + ((most - least) * random.NextDouble());

    public bool Chance(double probability) => random.Chance(probability);

    /// <summary>Delivers 60 to 99 % in each direction, and more often much than little.</summary>
    public void Usable(int first, int second, double loudest = -60)
    {
        double flaw = Math.Pow(random.NextDouble(), 2), level = Between(-84, loudest);
        (double, double) Way() => (0.99 - (0.33 * flaw) - Between(0, 0.06), level + Between(-2, 2));
        Link(first, second, Way(), Way());
    }

    /// <summary>At the edge of range.</summary>
    public void Weak(int first, int second) =>
        Link(first, second, (Between(0.05, 0.45), Between(-92, -86)), (Between(0.05, 0.45), Between(-92, -86)));

    /// <summary>Good in one direction, and either silent or nearly useless in the other.</summary>
    public void OneWay(int first, int second)
    {
        (first, second) = Chance(0.5) ? (first, second) : (second, first);
        Link(first, second, (Between(0.8, 0.99), Between(-80, -55)),
            Chance(0.5) ? (0, -104) : (Between(0, 0.1), Between(-90, -70)));
    }

    /// <summary>Louder than a usable path, though most frames fail.</summary>
    public void Loud(int first, int second) =>
        Link(first, second, (Between(0.05, 0.35), Between(-65, -45)), (Between(0.05, 0.35), Between(-65, -45)));

    /// <summary>The site as a scenario file, below some lines of settings.</summary>
    public string ToToml(string settings) =>
        $"{settings}\naccess-point = [{{ name = \"{Name(0)}\" }}]\nmote = [\n"
        + string.Concat(Enumerable.Range(1, _devices - 1).Select(mote => $"  {{ name = \"{Name(mote)}\" }},\n"))
        + $"]\nlink = [\n{_links}]\n";

    private static string Name(int device) => device == 0 ? "ap" : $"m{device}";

    private void Link(
        int first, int second, (double Quality, double Level) there, (double Quality, double Level) back) =>
        _links.Append(FormattableString.Invariant($"  {{ between = [\"{Name(first)}\", \"{Name(second)}\"], "))
            .Append(FormattableString.Invariant($"quality = [{there.Quality:0.00}, {back.Quality:0.00}], "))
            .Append(FormattableString.Invariant($"level = [{there.Level:0}, {back.Level:0}] }},\n"));
}
