using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Soak;

/// <summary>Sends requests to one device. The callback gets null if it could not be reached.</summary>
internal delegate void Requester(byte[] commands, Action<byte[]?> done);

/// <summary>A stored setting of one device that is written over the air, and the values that it may now have.</summary>
internal sealed class KeptSetting(string name, Requester send, int write, int read, int length)
{
    // The last value that was confirmed, and those sent after it, which the device may or may not have stored.
    private readonly List<byte[]> _possible = [];
    private bool _confirmed;
    private int _writes;

    public string Name => name;

    /// <summary>What the last check got.</summary>
    public string LastAnswer { get; private set; } = "no answer";

    public void Write()
    {
        byte[] value = new ByteWriter(length).Int32(++_writes).Buffer;
        _possible.Add(value);
        send(new ByteWriter(3 + length).UInt16(write).Byte(length).Copy(value).Buffer, response =>
        {
            if (DataOf(response) != null)
            {
                _possible.RemoveRange(0, Math.Max(0, _possible.IndexOf(value)));
                _confirmed = true;
            }
        });
    }

    /// <summary>Whether a write was ever confirmed, so that there is something to lose.</summary>
    public bool IsWritten => _confirmed;

    /// <summary>Calls back with whether the value is one that it may be, or null if there was no answer.</summary>
    public void Check(Action<bool?> done) => send(new ByteWriter(3).UInt16(read).Byte(0).Buffer, response =>
    {
        LastAnswer = response == null ? "no answer" : Convert.ToHexString(response);
        done(DataOf(response) is { } data ? _possible.Exists(value => value.AsSpan().SequenceEqual(data)) : null);
    });

    private static byte[]? DataOf(byte[]? response) =>
        response is [_, _, _, _, _, HartCode.Success, .. var data] ? data : null;
}
