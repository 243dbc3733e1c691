using System.Text.Json.Nodes;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Tests.Support;
using static WirelessHart.Tests.Radio.EngineInputs;

namespace WirelessHart.Tests.Radio;

/// <summary>The rules of boards/nrf52840-radio/protocol.md, and real devices' frames, on each engine.</summary>
[TestClass]
public class SlotEngineTests
{
    private const int Mote = 2;
    private const int Parent = 1;

    private static readonly byte[] NetworkKey = [.. "0123456789abcdef"u8];

    [TestMethod]
    [DataRow(EngineKind.Model)]
    [DataRow(EngineKind.C)]
    public void SendsTheBytesThatRealDevicesSent(EngineKind kind)
    {
        List<Captured> frames = [.. Captures().Where(frame => frame.Header.Type != FrameType.Ack)];
        Assert.IsGreaterThan(100, frames.Count);
        foreach ((byte[] frame, Dlpdu header, long asn, byte[] key) in frames)
        {
            ModuleRig rig = Opened(kind);
            rig.Send(
                Configure(header.LongSource ? Nickname.None : (int)header.Source, header.Source, header.NetworkId),
                Key(key),
                Cell(0, 1, 0, LinkOptions.Transmit, Nickname.Broadcast), StartNetwork(asn),
                Arm(frame[header.PayloadOffset - 1], header.Destination, header.LongDestination,
                    frame[header.PayloadOffset..^4]));
            Assert.AreEqual((SlotTiming.TxOffset, Convert.ToHexString(frame)),
                (rig.Operation!.From, Convert.ToHexString(rig.Operation.Frame!)));
        }
    }

    [TestMethod]
    [DataRow(EngineKind.Model)]
    [DataRow(EngineKind.C)]
    public void AnswersRealFramesWithTheAckThatTheirReceiverSent(EngineKind kind)
    {
        List<Captured> frames = Captures();
        var exchanges = frames.Zip(frames.Skip(1))
            .Where(pair => pair.Second.Header.Type == FrameType.Ack && pair.First.Asn == pair.Second.Asn).ToList();
        Assert.IsGreaterThan(20, exchanges.Count);
        foreach ((Captured asked, Captured ack) in exchanges)
        {
            ModuleRig rig = Opened(kind);
            rig.Send(
                Configure(ack.Header.LongSource ? Nickname.None : (int)ack.Header.Source, asked.Header.Destination,
                    ack.Header.NetworkId),
                Key(asked.Key), Admit(1), Cell(0, 1, 0, LinkOptions.Receive, Nickname.Broadcast, LinkType.Join),
                StartNetwork(ack.Asn));
            rig.Receive(
                asked.Frame, SlotTiming.TxOffset - (short)Bytes.ReadUInt16(ack.Frame, ack.Header.PayloadOffset + 1));
            Assert.AreEqual(
                (rig.Now + SlotTiming.TxAckDelay, Convert.ToHexString(ack.Frame)),
                (rig.Operation!.From, Convert.ToHexString(rig.Operation.Frame!)));
        }
    }

    [TestMethod]
    [DataRow(EngineKind.Model)]
    [DataRow(EngineKind.C)]
    public void WithASilentHostItRefusesWhatItCannotKeep(EngineKind kind)
    {
        ModuleRig rig = Listening(kind, period: 1);
        List<long> accepted = [];
        for (long asn = 0; asn < 100; asn++)
        {
            rig.Receive(FromParent(asn, FrameType.Data, new byte[Dlpdu.MaxPayload]), rig.AwaitOperation().From + 1000);
            int code = rig.Operation!.Frame![10];

            // One record is in flight, and 32 fill the outbox.
            Assert.AreEqual(asn < 33 ? 0 : 61, code, $"Slot {asn}");
            accepted.AddRange(code == 0 ? [asn] : []);
            rig.Finish();
        }

        rig.Drain();
        CollectionAssert.AreEqual(
            accepted, rig.Bodies(RecordType.Received).Select(body => Bytes.Read(body, 0, 5)).ToList());
    }

    [TestMethod]
    [DataRow(EngineKind.Model)]
    [DataRow(EngineKind.C)]
    public void LearnsTheDriftOfItsTimeSource(EngineKind kind)
    {
        // 30 ppm is 900 µs between keep-alives.
        ModuleRig rig = Listening(kind, period: 3000);
        long error = 0;
        for (long asn = 0; asn < 30_000; asn += 3000)
        {
            long start = (asn * (Time.Slot * 100_003) / 100_000) + SlotTiming.TxOffset;
            error = start - (rig.AwaitOperation().From + 1000);
            Assert.IsInRange(-900, 900, error);
            rig.Receive(FromParent(asn, FrameType.KeepAlive, []), start);
            rig.Finish();
            rig.Drain();
        }

        Assert.IsInRange(-2, 2, error);
    }

    [TestMethod]
    [DataRow(EngineKind.Model)]
    [DataRow(EngineKind.C)]
    public void AnAccessPointStillKeepsTimeAfterTwentyYears(EngineKind kind)
    {
        const long Slots = 20L * 365 * 24 * 3600 * 100;
        ModuleRig rig = Listening(kind, period: 100);
        rig.Finish();
        rig.PollAt((Slots * Time.Slot) - 1);
        RadioOperation listen = rig.AwaitOperation();
        Assert.AreEqual(((Slots * Time.Slot) + SlotTiming.RxOffset, Slots % 15), (listen.From, listen.Channel));
    }

    [TestMethod]
    [DataRow(EngineKind.Model)]
    [DataRow(EngineKind.C)]
    public void OfTwoLinksInOneSlotTheLowerSuperframesSends(EngineKind kind)
    {
        // The frame of higher rank is for the neighbour in the higher superframe.
        ModuleRig rig = Opened(kind);
        rig.Send(Configure(Mote), Key(NetworkKey), Cell(0, 10, 5, LinkOptions.Transmit, 8, superframe: 2),
            Cell(1, 10, 5, LinkOptions.Transmit, 9, superframe: 1), ArmFor(8, rank: 16), ArmFor(9, rank: 4),
            StartNetwork(0));
        byte[] frame = rig.AwaitOperation().Frame!;
        Assert.AreEqual(9, frame[5]);

        static byte[] ArmFor(int peer, int rank) => ModuleRig.Record(RecordType.Arm, body =>
            body.UInt16(peer).Byte(0x37).Byte(rank).Integer(0, 9).Byte(1).UInt16(peer).UInt16(peer).Byte(0));
    }

    private static ModuleRig Opened(EngineKind kind)
    {
        var rig = new ModuleRig(kind);
        rig.Open();
        return rig;
    }

    private static ModuleRig Listening(EngineKind kind, int period)
    {
        ModuleRig rig = Opened(kind);
        rig.Send(Configure(Mote), Key(NetworkKey), TimeSource(Parent), Admit(127),
            Cell(0, period, 0, LinkOptions.Receive, Parent), StartNetwork(0));
        return rig;
    }

    private static byte[] FromParent(long asn, FrameType type, byte[] payload) => Sign(
        new Dlpdu { NetworkId = Network, Source = Parent, Destination = Mote, Type = type, UsesNetworkKey = true }, asn,
        NetworkKey, payload);

    private static List<Captured> Captures() =>
    [
        .. JsonNode.Parse(File.ReadAllText(Repository.Vector("air-frames.json")))!["frames"]!.AsArray().Select(vector =>
        {
            byte[] frame = Convert.FromHexString((string)vector!["hex"]!)[..^Dlpdu.CrcLength];
            var header = new Dlpdu();
            Assert.IsTrue(header.Parse(frame, frame.Length));
            return new Captured(
                frame, header, (long)vector["asn"]!, Convert.FromHexString((string)vector["dll"]!["key"]!));
        }),
    ];

    private sealed record Captured(byte[] Frame, Dlpdu Header, long Asn, byte[] Key);
}
