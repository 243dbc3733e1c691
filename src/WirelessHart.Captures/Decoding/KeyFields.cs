using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Captures.Decoding;

/// <summary>Finds the bytes of a command that must not be shown.</summary>
internal static class KeyFields
{
    // Where the key starts, in a request and a response alike (SPEC-155).
    private static readonly Dictionary<int, int> Offsets = new()
    {
        [768] = 0,
        [823] = 6,
        [848] = 1,
        [849] = 6,
        [850] = 6,
        [961] = 0,
        [963] = 12,
    };

    // Commands whose data hold other commands.
    private static readonly int[] Carriers = [31, 77, 78, 98, 99];

    /// <summary>Marks key fields, what follows a key command inside another, and known keys anywhere.</summary>
    public static bool[] Find(HartCommand command, KeyRing keys)
    {
        byte[] data = command.Data;
        var secret = new bool[data.Length];
        if (Offsets.TryGetValue(command.Number, out int offset) && offset < data.Length)
        {
            secret.AsSpan(offset, Math.Min(Ccm.KeyLength, data.Length - offset)).Fill(true);
        }

        // A raw payload may be a list of commands that is only cut short or padded.
        for (int at = 0; command.Number == CommandNumber.RawData && at + 3 <= data.Length; at += 3 + data[at + 2])
        {
            if (Offsets.ContainsKey(command.UInt16(at)))
            {
                secret.AsSpan(at + 3).Fill(true);
            }
        }

        bool carrier = Carriers.Contains(command.Number);
        for (int at = 0; at + Ccm.KeyLength <= data.Length; at++)
        {
            if (carrier && Offsets.ContainsKey(command.UInt16(at)))
            {
                secret.AsSpan(at + 2).Fill(true);
            }

            if (keys.IsKey(data.AsSpan(at)))
            {
                secret.AsSpan(at, Ccm.KeyLength).Fill(true);
            }
        }

        return secret;
    }
}
