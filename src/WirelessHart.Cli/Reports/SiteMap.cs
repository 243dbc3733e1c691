using System.Drawing;
using System.Xml.Linq;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Scenarios;
using static WirelessHart.Cli.Reports.Markup;

namespace WirelessHart.Cli.Reports;

/// <summary>Draws a run's devices to scale, north up, with the path from each to its parents.</summary>
internal sealed class SiteMap
{
    private const float Width = 1100;
    private const float MostHeight = 760;
    private const float Margin = 50;
    private const float Radius = 6;
    private const float LetterWidth = 6.6f;
    private const float LineHeight = 13;

    private readonly Position _corner;
    private readonly double _scale;
    private readonly float _height;
    private readonly float _left;
    private readonly Dictionary<string, PointF> _points;

    // What a label may not cover.
    private readonly List<RectangleF> _taken;

    private SiteMap(DevicePlan[] placed)
    {
        Position[] places = [.. placed.Select(device => device.Position!.Value)];
        _corner = new Position(places.Min(place => place.X), places.Max(place => place.Y));
        double across = Math.Max(1, places.Max(place => place.X) - _corner.X);
        double down = Math.Max(1, _corner.Y - places.Min(place => place.Y));
        _scale = Math.Min((Width - (4 * Margin)) / across, (MostHeight - (2 * Margin)) / down);
        (_height, _left) = ((float)(down * _scale) + (2 * Margin), (Width - (float)(across * _scale)) / 2);
        _points = placed.ToDictionary(device => device.Name, device => new PointF(
            _left + (float)((device.Position!.Value.X - _corner.X) * _scale),
            Margin + (float)((_corner.Y - device.Position.Value.Y) * _scale)));
        _taken = [.. _points.Values.Select(at => new RectangleF(at.X - Radius, at.Y - Radius, 2 * Radius, 2 * Radius))];
    }

    public static XElement[] Of(Study study, Proposal? proposal)
    {
        RunResult run = study.Worst;
        DevicePlan[] all = [.. run.AccessPoints, .. run.Devices.Select(device => device.Plan)];
        DevicePlan[] placed = [.. all.Where(device => device.Position != null)];
        if (placed.Length == 0)
        {
            return [Tag("p", "The devices have no positions, so there is no map.")];
        }

        string unplaced = placed.Length < all.Length ? $" {all.Length - placed.Length} have no position." : "";
        return
        [
            Tag("p.quiet", $"The devices at the end of the run with seed {run.Seed}, each linked to its parents. "
                + $"Point at one for its tag.{unplaced}"),
            new SiteMap(placed).Draw(run, placed, proposal?.Repeaters ?? []),
            Tag(
                "p.legend", Tag("span.root", "■ Access point"), Tag("span.good", "● Operational"),
                Tag("span.warning", "● Pinch point, weak sole path or short battery life"),
                Tag("span.error", "● Not joined, or slowed"), Tag("span.good", "◆ Repeater"),
                proposal == null ? null : Tag("span.proposed", "◆ Proposed"),
                Tag("span.error", $"━ Path to the first parent, under {100 * DesignRules.SoleStability} %")),
        ];
    }

    private static string ToneIn(RunResult run, DevicePlan device, DevicePlan[] proposed) =>
        device.IsAccessPoint ? "root"
        : run.Findings.FirstOrDefault(finding =>
            finding.Rule != DesignFinding.FewNeighbors && finding.Devices.Contains(device.Name)) is { } gravest
            ? ToneOf(gravest.Severity)
        : proposed.Any(repeater => repeater.Name == device.Name) ? "proposed" : "good";

    private XElement Draw(RunResult run, DevicePlan[] placed, DevicePlan[] proposed)
    {
        (DevicePlan Plan, string Tone)[] devices = [.. placed.Select(plan => (plan, ToneIn(run, plan, proposed)))];
        return Tag(
            "svg", Set("viewBox", $"0 0 {Width} {_height:F0}"), Set("role", "img"), Set("aria-label", "Site map"),
            ScaleBar(),
            run.Devices.SelectMany(Paths),
            devices.Select(device => Marker(device.Plan, device.Tone)),

            // Those that matter most choose their places first.
            devices.OrderBy(device => Array.IndexOf(["root", "error", "warning", "good", "proposed"], device.Tone))
                .Select(device => Label(device.Plan.Name)));
    }

    private IEnumerable<XElement> Paths(DeviceResult device) => device.Parents.Index()
        .Where(parent => _points.ContainsKey(device.Name) && _points.ContainsKey(parent.Item))
        .Select(parent => Line(
            parent.Index > 0 ? "spare" : device.Stability < DesignRules.SoleStability ? "best error" : "best good",
            _points[device.Name], _points[parent.Item]));

    private static XElement Line(string classes, PointF from, PointF to) =>
        Tag($"line.{classes}", Set("x1", from.X), Set("y1", from.Y), Set("x2", to.X), Set("y2", to.Y));

    private XElement Marker(DevicePlan device, string tone)
    {
        string outline = device.IsAccessPoint ? "m-8 -8h16v16h-16z"
            : device.IsRepeater ? "m0 -8l8 8l-8 8l-8 -8z"
            : "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0";
        PointF at = _points[device.Name];
        return Tag($"path.{tone}", Set("d", $"M{at.X:F1} {at.Y:F1}{outline}"), Tag("title", device.Name));
    }

    // A label takes the first free side of its device, and is left out if there is none.
    private XElement? Label(string name)
    {
        const float Gap = Radius + 5;
        (PointF at, float width) = (_points[name], name.Length * LetterWidth);
        PointF[] corners =
        [
            new(at.X + Gap, at.Y - (LineHeight / 2)), new(at.X - Gap - width, at.Y - (LineHeight / 2)),
            new(at.X - (width / 2), at.Y + Gap - 2), new(at.X - (width / 2), at.Y - Gap - LineHeight + 2),
            new(at.X + Radius, at.Y + Radius), new(at.X - Radius - width, at.Y - Radius - LineHeight),
        ];
        RectangleF box = corners.Select(corner => new RectangleF(corner, new SizeF(width, LineHeight)))
            .FirstOrDefault(box => box.Left >= 0 && box.Right <= Width && !_taken.Exists(box.IntersectsWith));
        _taken.Add(box);
        return box.IsEmpty ? null : Tag("text", Set("x", box.X + (width / 2)), Set("y", box.Bottom - 3), name);
    }

    private XElement[] ScaleBar()
    {
        const double LongestBar = 200;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(LongestBar / _scale)));
        double metres = decade * (LongestBar / _scale / decade) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
        PointF left = new(10, _height - 6), right = left with { X = left.X + (float)(metres * _scale) };
        return
        [
            Line("scale", left, right),
            Tag("text", Set("x", (left.X + right.X) / 2), Set("y", left.Y - 6), $"{metres:0.##} m"),
        ];
    }
}
