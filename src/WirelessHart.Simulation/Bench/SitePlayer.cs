using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Sites;

namespace WirelessHart.Simulation.Bench;

/// <summary>Connects radios as a site was measured, and changes their paths when the measurements change.</summary>
internal sealed class SitePlayer : Timed
{
    private readonly EventQueue _queue;
    private readonly IReadOnlyList<Sample> _samples;
    private readonly SimulatedRadio[] _radios;
    private readonly Alarm _alarm;
    private int _next;

    private SitePlayer(EventQueue queue, IReadOnlyList<Sample> samples, SimulatedRadio[] radios)
    {
        (_queue, _samples, _radios) = (queue, samples, radios);
        _alarm = queue.NewAlarm(this);
    }

    /// <param name="queue">Keeps the player alive.</param>
    /// <param name="site">What was measured.</param>
    /// <param name="radioOf">Gives the radio at a node, by the node's name.</param>
    public static void Start(EventQueue queue, Site site, Func<string, SimulatedRadio> radioOf)
    {
        SimulatedRadio[] radios = [.. site.Nodes.Select(radioOf)];
        foreach ((int first, int second) in site.Samples.Where(sample => sample.Delivery > 0)
            .Select(sample => (Math.Min(sample.From, sample.To), Math.Max(sample.From, sample.To))).Distinct().Order())
        {
            Air.Connect(radios[first], radios[second], RadioPath.Measured().WithBack(RadioPath.Measured()));
        }

        new SitePlayer(queue, site.Samples, radios).OnAlarm();
    }

    public override void OnAlarm()
    {
        HashSet<SimulatedRadio> senders = [];
        for (; _next < _samples.Count && _samples[_next].At <= _queue.Now; _next++)
        {
            Sample sample = _samples[_next];
            RadioPath? path = _radios[sample.From].PathTo(_radios[sample.To]);
            for (int channel = 0; channel < Propagation.Channels; channel++)
            {
                if (sample.Covers(channel))
                {
                    path?.Measure(channel, sample.Level, sample.Delivery);
                }
            }

            senders.Add(_radios[sample.From]);
        }

        foreach (SimulatedRadio sender in senders)
        {
            sender.OnPathsChanged();
        }

        if (_next < _samples.Count)
        {
            _alarm.Set(_samples[_next].At);
        }
    }
}
