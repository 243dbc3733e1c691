using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>What the gateway sees of a join, in order.</summary>
internal enum JoinStep
{
    Heard,
    Admitted,
    Keyed,
    Linked,
    Operational,
    Publishing,
}

/// <summary>The last refusal of a device, and how many have come since it was last admitted.</summary>
internal sealed record Refusal(JoinRefusal Reason, long At, int Count, byte[] LongTag);

/// <summary>What has been seen of one mote that the manager itself has no need to remember.</summary>
internal sealed class MoteHistory
{
    public const int Remembered = 128;

    private const int MostVariables = 16;

    private readonly List<Variable> _variables = [];
    private readonly Recent<Sample> _readings = new(Remembered);
    private readonly List<double> _steps = [];

    public Traffic Traffic { get; } = new(Remembered);

    public Delivery Delivery { get; } = new();

    public double? BatteryYears { get; set; }

    public Refusal? Refusal { get; set; }

    /// <summary>When each step of its last join was reached, as far as it got.</summary>
    public IReadOnlyList<double> Steps => _steps;

    /// <summary>The last value of each variable, in the order first published.</summary>
    public IReadOnlyList<Variable> Variables => _variables;

    /// <summary>The last values of the first variable.</summary>
    public Sample[] Readings => [.. _readings.Items];

    public long? PublishedAt { get; private set; }

    public void StartJoin() => _steps.Clear();

    /// <summary>Notes a step, and any before it whose sign was lost or overtaken.</summary>
    public void Reach(JoinStep step, long now)
    {
        while (_steps.Count <= (int)step)
        {
            _steps.Add(Time.ToSeconds(now));
        }
    }

    public void OnPublished(CommandReader responses, long now)
    {
        PublishedAt = now;
        while (responses.MoveNext())
        {
            foreach (Variable variable in Variable.In(responses))
            {
                Note(variable, now);
            }
        }
    }

    private void Note(Variable variable, long now)
    {
        int index = _variables.FindIndex(known => known.Name == variable.Name);
        if (index >= 0)
        {
            _variables[index] = variable;
        }
        else if (_variables.Count < MostVariables)
        {
            _variables.Add(variable);
        }

        if (_variables[0].Name == variable.Name)
        {
            _readings.Add(new Sample(Time.ToSeconds(now), variable.Value));
        }
    }
}
