using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Storage;

namespace WirelessHart.Stack.Settings;

/// <summary>
/// The nonce counter of the join session. Each value is stored before it is used, and nothing erases it, so that no
/// nonce comes twice (SPEC-085 9.1.3.2).
/// </summary>
internal sealed class JoinCounter
{
    private const int Length = 4;
    private const long Last = 0xFFFFFFFF;

    private readonly StoredRecord _record;

    public JoinCounter(IStorage storage, ICrc32 crc)
    {
        _record = new StoredRecord(storage, crc, "join-counter");
        byte[]? stored = _record.Load();
        Value = stored != null && stored.Length >= Length ? Bytes.Read(stored, 0, Length) : 0;
    }

    /// <summary>The last value used.</summary>
    public long Value { get; private set; }

    public bool HasFailed => _record.HasFailed;

    /// <summary>Moves on to an unused value. Returns false if there is none, or it could not be stored.</summary>
    public bool Advance(long asn)
    {
        // If the counter was lost, the network's age in seconds is above any count of joins made in that network.
        return Raise(_record.Damaged ? Value + 1 + (asn * Time.Slot / Time.Second) : Value + 1);
    }

    /// <summary>Takes a higher value as the last one used.</summary>
    public bool Raise(long value)
    {
        if (value <= Value || value > Last
            || !_record.Save(new ByteWriter(Length).Integer(value, Length).Buffer, Length))
        {
            return false;
        }

        Value = value;
        return true;
    }
}
