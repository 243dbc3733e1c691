using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Tests.Radio;

/// <summary>The records and frames that several tests of the engine need.</summary>
internal static class EngineInputs
{
    public const int Network = 1229;

    public static byte[] Configure(int nickname, long longAddress = 0, int network = Network) => ModuleRig.Record(
        RecordType.Configure, body =>
            body.UInt16(network).UInt16(nickname).Integer(longAddress, 8).UInt16(Hopping.AllChannels).Integer(0, 5));

    public static byte[] Key(byte[] key, long fromAsn = 0) =>
        ModuleRig.Record(RecordType.NetworkKey, body => body.Copy(key).Integer(fromAsn, 5));

    public static byte[] StartNetwork(long asn) =>
        ModuleRig.Record(RecordType.StartNetwork, body => body.Integer(asn, 5));

    public static byte[] TimeSource(int nickname) =>
        ModuleRig.Record(RecordType.TimeSources, body => body.UInt16(nickname));

    public static byte[] Admit(int limit) =>
        ModuleRig.Record(RecordType.Admission, body => body.Int32(limit * 0x01010101).Int32(0x3E3D3F3D));

    public static byte[] Cell(int index, int period, int slot, LinkOptions options, int peer,
        LinkType type = LinkType.Normal, int superframe = 0) =>
        ModuleRig.Record(RecordType.Cell, body => body.UInt16(index).UInt16(period).UInt16(slot).Byte(index)
            .Byte(((int)type << 4) | (int)options).Byte(superframe).UInt16(peer));

    /// <summary>A frame for any open cell.</summary>
    public static byte[] Arm(int specifier, long destination, bool isLong, byte[] payload) =>
        ModuleRig.Record(RecordType.Arm, body => body.UInt16(0).Byte(specifier).Integer(0, 5)
            .Byte(isLong ? RadioLink.ArmLongDestination : 0)
            .Byte(0x0F).Integer(0, 4).Integer(destination, isLong ? 8 : 2).Copy(payload));

    public static byte[] Sign(Dlpdu header, long asn, byte[] networkKey, byte[] payload)
    {
        header.Sequence = (int)(asn & 0xFF);
        header.PayloadLength = payload.Length;
        var frame = new byte[header.PayloadOffset + payload.Length + Ccm.MicLength];
        header.Emit(frame, payload, 0);
        header.Sign(frame, asn, new Ccm(Ccm.MicLength),
            PlatformAes.WithKey(header.UsesNetworkKey ? networkKey : Dlpdu.WellKnownKey));
        return frame;
    }
}
