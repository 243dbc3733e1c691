using WirelessHart.Protocol;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.Radio;

/// <summary>
/// What the radio module has yet to be told. Changes are marked, not queued, and each record is written from the state
/// of the moment: nothing can overflow, and after a reset of the module it is enough to mark everything.
/// </summary>
internal sealed class RadioUpdates(NodeState state)
{
    /// <summary>The body of the Search record; all zero for none.</summary>
    public readonly ByteWriter Search = new(9) { Length = 9 };

    /// <summary>The body of a Synchronise record, or of an access point's StartNetwork.</summary>
    public readonly ByteWriter Clock = new(9);

    public readonly RadioTest Test = new();

    public RadioChanges Pending;

    public void Mark(RadioChanges changes) => Pending |= changes;

    /// <summary>Writes the clock, search, test or status record. Returns false if it does not fit.</summary>
    public bool Write(RadioChanges change, RadioLinkChannel channel) => change switch
    {
        RadioChanges.Clock => Write(
            channel, state.IsAccessPoint ? RecordType.StartNetwork : RecordType.Synchronise, Clock.Buffer,
            Clock.Length),
        RadioChanges.Search => Write(channel, RecordType.Search, Search.Buffer, Search.Length),
        RadioChanges.Test => Write(channel, Test.Type, Test.Body, Test.Body.Length),
        _ => Write(channel, RecordType.ReadStatus, Clock.Buffer, 0),
    };

    private static bool Write(RadioLinkChannel channel, RecordType type, byte[] body, int length)
    {
        if (!channel.BeginRecord(type, length))
        {
            return false;
        }

        channel.Outgoing.Copy(body, 0, length);
        channel.EndRecord();
        return true;
    }
}
