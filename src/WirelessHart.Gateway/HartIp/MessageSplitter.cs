namespace WirelessHart.Gateway.HartIp;

/// <summary>Finds the messages in a TCP stream, however it was cut into pieces.</summary>
internal sealed class MessageSplitter
{
    private readonly byte[] _message = new byte[HartIpMessage.MaxLength];
    private int _length;

    /// <summary>Whether a header gave an impossible length. No later message can then be found.</summary>
    public bool IsBroken { get; private set; }

    public bool IsBetweenMessages => _length == 0;

    /// <summary>Returns the messages that these bytes complete.</summary>
    public List<HartIpMessage> Feed(ReadOnlySpan<byte> bytes)
    {
        List<HartIpMessage> messages = [];
        for (int at = 0; at < bytes.Length && !IsBroken; at++)
        {
            _message[_length++] = bytes[at];
            if (_length < HartIpMessage.HeaderLength)
            {
                continue;
            }

            int whole = HartIpMessage.LengthOf(_message);
            IsBroken = !HartIpMessage.IsLength(whole);
            if (_length == whole)
            {
                _length = 0;
                if (HartIpMessage.Parse(_message) is { } message)
                {
                    messages.Add(message);
                }
            }
        }

        return messages;
    }
}
