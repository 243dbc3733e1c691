using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Tests.Captures;

/// <summary>A made-up capture of one join, for what the real one does not show. Frames are 1 s apart.</summary>
internal sealed class Conversation
{
    public const long LongAddress = 0x001B1E_E0FF_000001;

    public static readonly Address Joined = new(7);

    private readonly Ccm _ccm = new(Ccm.MicLength);

    /// <summary>Starts with an advertisement and a join response that writes <see cref="Key"/> 1 and 2.</summary>
    public Conversation()
    {
        var payload = new ByteWriter(Dlpdu.MaxPayload);
        var advertisement = new Advertisement { Asn = Asn, ChannelMap = Hopping.AllChannels };
        advertisement.AddLink(0, 100, 1, 0, joinerTransmits: true);
        advertisement.Emit(payload);
        Frame(FrameType.Advertise, payload.ToArray(), usesNetworkKey: false);
        byte[] response = [0x80, 0, 0, .. WriteSession(Key(2)), .. Command(961, Key(1)), .. Command(962, [0, 7])];
        Packet(Address.Manager, new Address(LongAddress, IsLong: true), 5, response, CaptureFile.JoinKey);
    }

    public List<CapturedFrame> Frames { get; } = [];

    public long Asn { get; set; } = 1000;

    public byte[] NetworkKey { get; set; } = Key(1);

    public static byte[] Key(int number) => [.. Enumerable.Range(16 * number, 16).Select(value => (byte)value)];

    public static byte[] Command(int number, byte[] data) =>
        [(byte)(number >> 8), (byte)number, (byte)data.Length, .. data];

    public static byte[] WriteSession(byte[] key) =>
        Command(963, [0, 0xF9, 0x80, 0xF9, 0x80, 0, 0, 1, 0, 0, 0, 1, .. key, 0]);

    public void Frame(FrameType type, byte[] payload, bool usesNetworkKey = true)
    {
        var header = new Dlpdu
        {
            Type = type,
            Sequence = (byte)Asn,
            Source = 1,
            Destination = Joined.Value,
            UsesNetworkKey = usesNetworkKey,
            PayloadLength = payload.Length,
        };
        var frame = new byte[Dlpdu.MaxLength];
        header.Emit(frame, payload, 0);
        byte[] key = usesNetworkKey ? NetworkKey : Dlpdu.WellKnownKey;
        int length = header.Sign(frame, Asn, _ccm, PlatformAes.WithKey(key));
        Frames.Add(new CapturedFrame(Frames.Count + 1, Asn * Time.Slot, frame[..length]));
        Asn += 100;
    }

    public void Packet(Address source, Address destination, long counter, byte[] tpdu, byte[] key, int age = 0)
    {
        var header = new Npdu
        {
            Source = source.Value,
            Destination = destination.Value,
            LongDestination = destination.IsLong,
            JoinKeyed = destination.IsLong,
            Counter = counter,
            AsnSnippet = (int)(Asn - age),
        };
        var packet = new byte[Dlpdu.MaxLength];
        int length = header.Seal(packet, tpdu, 0, tpdu.Length, _ccm, PlatformAes.WithKey(key));
        Frame(FrameType.Data, packet[..length], usesNetworkKey: !destination.IsLong);
    }

    public List<Dissection> Dissect() => [.. new Dissector(CaptureFile.JoinKey).Dissect(Frames)];
}
