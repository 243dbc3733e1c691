using WirelessHart.Captures.Files;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Captures.Decoding;

/// <summary>Explains frames in the order they were sent, learning each network's time and keys as it goes.</summary>
internal sealed class Dissector(byte[]? joinKey, byte[][]? networkKeys = null, byte[][]? sessionKeys = null)
{
    // How many frames may wait for the advertisement that tells their ASN.
    private const int Lookahead = 4096;

    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly IAesCipher[] _wellKnownKey = [PlatformAes.WithKey(Dlpdu.WellKnownKey)];
    private readonly Dictionary<int, (SlotFinder Slots, KeyRing Keys)> _networks = [];

    /// <summary>What has been learnt of a network so far.</summary>
    public KeyRing KeysOf(int networkId) => Network(networkId).Keys;

    /// <summary>Dissects a stream. An error in the file passes through after the last whole frame.</summary>
    public IEnumerable<Dissection> Dissect(IEnumerable<CapturedFrame> frames)
    {
        using IEnumerator<CapturedFrame> source = frames.GetEnumerator();
        List<CapturedFrame> early = [];
        InvalidDataException? failure = null;
        try
        {
            while (early.Count < Lookahead && source.MoveNext())
            {
                early.Add(source.Current);
                if (source.Current.Asn != null || Dissect(source.Current).Authentic == true)
                {
                    break;
                }
            }
        }
        catch (InvalidDataException error)
        {
            failure = error;
        }

        foreach (CapturedFrame frame in early)
        {
            yield return Dissect(frame);
        }

        while (failure == null ? source.MoveNext() : throw failure)
        {
            yield return Dissect(source.Current);
        }
    }

    public Dissection Dissect(CapturedFrame frame)
    {
        const string BadCrc = "bad CRC: the frame was damaged on the air";
        var result = new Dissection(frame) { Problem = frame.Defect };
        var header = new Dlpdu();
        if (frame.Defect == null && header.Parse(frame.Bytes, frame.Bytes.Length))
        {
            result.Header = header;
            result.Problem = Authenticate(result, header);
        }
        else
        {
            result.Problem ??= "not a WirelessHART frame";
        }

        // Some sniffers put signal strength in the place of the CRC, so a right MIC outranks a wrong CRC.
        if (!frame.CrcOk && result.Authentic != true)
        {
            (result.Authentic, result.Problem) = (false, BadCrc);
        }

        if (result.Header != null && result.Authentic != false)
        {
            string? problem = ReadPayload(result, header);
            result.Problem ??= problem;
        }

        return result;
    }

    private (SlotFinder Slots, KeyRing Keys) Network(int id) =>
        _networks.TryGetValue(id, out var network)
            ? network
            : _networks[id] = (new SlotFinder(), new KeyRing(joinKey, networkKeys, sessionKeys));

    private string? Authenticate(Dissection result, Dlpdu header)
    {
        CapturedFrame frame = result.Frame;
        (SlotFinder slots, KeyRing keys) = Network(header.NetworkId);
        IEnumerable<long> candidates =
            header is { Type: FrameType.Advertise, PayloadLength: >= Advertisement.AsnLength }
                ? [Bytes.Read(frame.Bytes, header.PayloadOffset, Advertisement.AsnLength)]
                : slots.Candidates(frame, header.Sequence);
        foreach (long asn in candidates)
        {
            result.Asn ??= asn;
            if (header.UsesNetworkKey && !keys.HasNetworkKey)
            {
                return joinKey == null
                    ? "no network key: give it, or the join key so that it can be learnt from a join"
                    : "no network key: no join has been deciphered yet, and none was given";
            }

            if ((header.UsesNetworkKey ? keys.NetworkKeys : _wellKnownKey)
                .Any(key => header.IsAuthentic(frame.Bytes, asn, _ccm, key)))
            {
                (result.Asn, result.Authentic) = (asn, true);
                slots.Anchor(frame.Time, asn);
                return null;
            }
        }

        if (result.Asn == null && frame.Asn == null)
        {
            return "no ASN: no advertisement of this network has been heard yet";
        }

        result.Authentic = false;
        result.Asn ??= frame.Asn;
        return frame.Asn is { } recorded && (recorded & 0xFF) != header.Sequence
            ? "wrong sequence number: the sender is in another slot than the capture says"
            : header.UsesNetworkKey
                ? "wrong link MIC: the frame was altered, or its sender has another network key or ASN"
                : "wrong link MIC under the well-known key: the frame was altered, or its sender has another ASN";
    }

    private string? ReadPayload(Dissection result, Dlpdu header)
    {
        byte[] payload = result.Frame.Bytes.AsSpan(header.PayloadOffset, header.PayloadLength).ToArray();
        switch (header.Type)
        {
            case FrameType.Ack when payload.Length < Dlpdu.AckPayloadLength:
                return "the ACK is too short for its code and time adjustment";
            case FrameType.Ack:
                result.Ack = (payload[0], (short)Bytes.ReadUInt16(payload, 1));
                return null;
            case FrameType.Advertise:
                var advertisement = new Advertisement();
                result.Advertisement = advertisement.Parse(payload, 0, payload.Length) ? advertisement : null;
                return result.Advertisement == null
                    ? "the advertisement is cut short, names no channel, or has links that do not fit its superframes"
                    : null;
            case FrameType.Data:
                return ReadPacket(result, payload, KeysOf(header.NetworkId));
            default:
                return null;
        }
    }

    private static string? ReadPacket(Dissection result, byte[] payload, KeyRing keys)
    {
        var header = new Npdu();
        if (!header.Parse(payload, payload.Length))
        {
            return "the network header is cut short or names an unknown kind of security";
        }

        var packet = result.Packet = new Packet(payload, header);
        if (keys.Decipher(packet) is not { } tpdu)
        {
            return (header.JoinKeyed, packet.Authentic) switch
            {
                (true, null) => "no join key: give it to read this join",
                (true, _) => "wrong join key: this device uses another than the one given",
                (false, null) => "no session key: it was not given, and no packet that wrote it was deciphered",
                (false, _) => "wrong network MIC: the packet was altered, or its key was not captured",
            };
        }

        string? problem = packet.ReadTransport(tpdu);
        if ((packet.IsResponse ? packet.Destination : packet.Source) == Address.Manager)
        {
            keys.Learn(packet);
        }

        return problem;
    }
}
