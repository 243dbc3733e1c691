using System.Globalization;
using WirelessHart.Captures.Files;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Captures.Decoding;

/// <summary>All that could be learnt about one frame.</summary>
internal sealed class Dissection(CapturedFrame frame)
{
    public CapturedFrame Frame => frame;

    /// <summary>Null if this is not a WirelessHART frame.</summary>
    public Dlpdu? Header { get; set; }

    public long? Asn { get; set; }

    /// <summary>Whether the data-link MIC is right; null if the key or the ASN is not known.</summary>
    public bool? Authentic { get; set; }

    public Advertisement? Advertisement { get; set; }

    /// <summary>An ACK's response code, and its time adjustment in microseconds.</summary>
    public (int Code, int Adjustment)? Ack { get; set; }

    public Packet? Packet { get; set; }

    /// <summary>Why the frame failed, or could not be checked or read to its end.</summary>
    public string? Problem { get; set; }

    /// <summary>Whether a check failed, as opposed to not being possible.</summary>
    public bool Failed => Authentic == false || Packet?.Authentic == false;

    public Address Source => new(Header!.Source, Header.LongSource);

    public Address Destination => new(Header!.Destination, Header.LongDestination);
}

/// <summary>A nickname or a long address.</summary>
internal readonly record struct Address(long Value, bool IsLong = false)
{
    public static readonly Address Broadcast = new(Nickname.Broadcast);
    public static readonly Address Manager = new(Nickname.Manager);
    public static readonly Address Gateway = new(Nickname.Gateway);

    public override string ToString() => Value.ToString(IsLong ? "x16" : "x4", CultureInfo.InvariantCulture);
}
