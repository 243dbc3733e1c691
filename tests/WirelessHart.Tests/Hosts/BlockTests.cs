using WirelessHart.Device;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Host;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class BlockTests
{
    private static readonly byte[] Block = [.. Enumerable.Range(0, 1500).Select(at => (byte)(at * at / 7))];

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ABlockCrossesTheMeshBothWaysOnATimetableThatIsGivenBack(bool standalone)
    {
        GatewayRig rig = Line(standalone);
        var domains = new HashSet<ApplicationDomain>();
        IEnumerable<ApplicationDomain> Domains() =>
            rig.Record(GatewayRig.Second).Timetables.Values.Select(grant => grant.Domain);

        Master(rig, BenchBlocks.WritePort).Push(Block);
        var back = new MemoryStream();
        Master(rig, BenchBlocks.ReadBackPort, _ => domains.UnionWith(Domains())).Pull(back);

        CollectionAssert.AreEqual(Block, back.ToArray());
        Assert.Contains(ApplicationDomain.BlockTransfer, domains);
        rig.Run(60);
        Assert.DoesNotContain(ApplicationDomain.BlockTransfer, Domains());
        Assert.AreEqual(0, rig.Network.Ledger.Lost);
        Fails("does not go this way", () => Master(rig, BenchBlocks.LogPort).Push([]));
        Fails("does not go this way", () => Master(rig, BenchBlocks.WritePort).Pull(back));
        Fails("has no port 9", () => Master(rig, 9).Pull(back));
    }

    [TestMethod]
    public void AResetOfEitherEndFailsClearlyAndTheNextTransferWorks()
    {
        GatewayRig rig = Line(standalone: false);
        Fails(
            "no longer answers",
            () => Master(rig, BenchBlocks.WaveformPort, at => DoAt(at, () => rig.Reboot(2))).Pull(Stream.Null));
        rig.RunUntil(() => rig.Host.Devices.Live.Count == 2);

        Assert.Throws<OperationCanceledException>(() => Master(
            rig, BenchBlocks.WritePort, at => DoAt(at, () => throw new OperationCanceledException())).Push(Block));
        Fails("another transfer", () => Master(rig, BenchBlocks.LogPort).Pull(Stream.Null));
        rig.Run(11);

        var back = new MemoryStream();
        Master(rig, BenchBlocks.ReadBackPort).Pull(back);
        Assert.AreEqual(0, back.Length, "Half a block is not taken.");

        static void DoAt(int position, Action action) => (position is > 400 and <= 486 ? action : null)?.Invoke();
    }

    [TestMethod]
    public void ABlockCrossesTheWire()
    {
        (DirectRig rig, List<byte[]> taken) = Device(Block);
        Reply Ask(int number, byte[] data)
        {
            byte[] frame = rig.Wire($"82 B982123456 {number:X2} {data.Length:X2} {Convert.ToHexString(data)}");
            return new Reply(frame[13], frame[14], frame[15..^1]);
        }

        var read = new MemoryStream();
        new BlockMaster(Ask, 6, 1).Pull(read);
        new BlockMaster(Ask, 3, 2).Push(read.ToArray());

        CollectionAssert.AreEqual(Block, taken.Single());
        Assert.AreEqual(0, rig.Asked[3]);
    }

    // The block is longer than the counts' range. Each packet may be lost, repeated, or held up for 20 s.
    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void LostRepeatedAndLateSegmentsGiveTheWholeBlock(int seed)
    {
        var random = new SeededRandom(seed);
        byte[] block = [.. Enumerable.Range(0, 70_000).Select(_ => (byte)random.Below(256))];
        (DirectRig rig, List<byte[]> taken) = Device(block);
        var clock = new Scheduler { Now = rig.Now };
        ProxiedBlock? proxied = null;
        BlockFields? opened = null;

        void Carry(Action arrive)
        {
            for (int copies = random.Chance(0.05) ? 0 : random.Chance(0.05) ? 2 : 1; copies > 0; copies--)
            {
                clock.At(clock.Now + Time.Second + (random.Chance(0.05) ? random.Below(20) * Time.Second : 0), arrive);
            }
        }

        void Post(byte[] data) => Carry(() => rig.Deliver(0, Layout.Request(112, data)));

        Reply Ask(int number, byte[] data)
        {
            Reply? reply = null;
            if (number == 112)
            {
                proxied ??= data[0] == 3
                    ? new PushedBlock(opened!, clock, Post)
                    : new PulledBlock(opened!, clock, Post);
                proxied.OnRequest(BlockFields.Parse(112, data)!, answer => reply = answer);
            }
            else
            {
                proxied?.Drain(answer => reply = answer);
            }

            while (reply == null && proxied != null)
            {
                rig.CountPackets(1);
                foreach (byte[] packet in rig.Packets)
                {
                    ProxiedBlock receiver = proxied;
                    Carry(() => receiver.OnResponse(SubDevice.ReadReply(112, packet[1..])));
                }

                clock.Now = rig.Now;
                clock.RunDue();
                proxied.Review();
            }

            if (number == 111)
            {
                byte[] answer = rig.Ask(111, data);
                reply = new Reply(answer[0], 0, answer[1..]);
                (opened, proxied) = (BlockFields.Parse(111, reply.Data), null);
            }

            return reply!;
        }

        var read = new MemoryStream();
        new BlockMaster(Ask, 6, 0xFF00).Pull(read);
        new BlockMaster(Ask, 3, 0xFFF0).Push(block);

        Assert.IsTrue(block.SequenceEqual(read.ToArray()));
        Assert.IsTrue(block.SequenceEqual(taken.Single()));
    }

    private static void Fails(string cause, Action transfer) =>
        Assert.Contains(cause, Assert.Throws<IOException>(transfer).Message);

    private static (DirectRig Rig, List<byte[]> Taken) Device(byte[] block)
    {
        List<byte[]> taken = [];
        var rig = new DirectRig(new Instrument { Plain = true });
        BlockTransfer ports = new BlockTransfer().Offer(6, () => block).Accept(3, block.Length, written =>
        {
            taken.Add(written);
            return true;
        });
        rig.Start(new FieldDevice(
            new DeviceIdentity(0x00F9, 0xF982, 0x123456), [new(Quantity.Temperature, Unit.Celsius, 0, 100, () => 20)],
            ports, rig.Instrument.Port = new MaintenancePort(rig.Instrument.Line)));
        return (rig, taken);
    }

    private static GatewayRig Line(bool standalone) => new GatewayRig(new Scenario
    {
        Devices = [new("ap", IsAccessPoint: true), new("relay", false), new("far", false, IsStandalone: standalone)],
        Links = [new("ap", "relay"), new("relay", "far")],
    }).Form();

    // Through HART-IP.
    private static BlockMaster Master(GatewayRig rig, int port, Action<int>? progress = null) => new(
        (number, data) =>
        {
            Answer answer = rig.Client.Ask(GatewayRig.Second, number, Hex.Of(data));
            return new Reply(answer.Code, answer.Status, Hex.Bytes(answer.Data));
        },
        port, (int)(rig.Network.Queue.Now / Time.Slot) & 0xFFFF)
    {
        Progress = progress ?? (_ => { }),
    };
}
