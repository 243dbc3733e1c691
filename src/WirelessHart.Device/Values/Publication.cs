namespace WirelessHart.Device.Values;

/// <summary>A response that the instrument sends unasked: it puts this request to itself.</summary>
internal class Publication
{
    // The control codes of Common Tables 9 and 35 are sets of these.
    public const int Wire = 1;
    public const int Air = 2;

    // Number, byte count, and up to eight variables.
    public readonly byte[] Request = new byte[11];

    /// <summary>The bytes that the response takes in a packet.</summary>
    public int Size;

    /// <summary>Where it is enabled.</summary>
    public int Control;

    /// <summary>Where it is waiting to be sent.</summary>
    public int Due;

    public int RequestLength => 3 + Request[2];
}
