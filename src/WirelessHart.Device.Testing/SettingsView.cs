using WirelessHart.Device.Values;

namespace WirelessHart.Device;

/// <summary>The configuration as a master can see it: the answers of the commands that show settings.</summary>
internal sealed class SettingsView
{
    public readonly int ChangeCounter;

    private readonly CommandRule[] _reads;
    private readonly byte[][] _answers;

    public SettingsView(TestHost host, CommandRule[] reads)
    {
        _reads = reads;
        _answers = new byte[reads.Length][];
        for (int index = 0; index < reads.Length; index++)
        {
            _answers[index] = host.Ask(reads[index].Number, reads[index].Example(host));
        }

        ChangeCounter = host.ChangeCounter;
    }

    /// <summary>Names what differs from another view of the same commands, or returns null.</summary>
    public string? Difference(SettingsView other)
    {
        for (int index = 0; index < _reads.Length; index++)
        {
            byte[] own = _answers[index], others = other._answers[index];
            if (own.Length != others.Length || !Fields.Same(own, 0, others, 0, own.Length))
            {
                return "what command " + _reads[index].Number + " shows";
            }
        }

        return null;
    }
}
