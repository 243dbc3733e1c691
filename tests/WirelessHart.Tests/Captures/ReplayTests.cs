using System.Text.Json.Nodes;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Captures.Printing;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Security;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Replay;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Captures;

/// <summary>The firmware against what two other managers sent, SmartMesh and Nivis.</summary>
[TestClass]
public class ReplayTests
{
    private const string FirstMote = "00170d000032d368";
    private const string SecondMote = "00170d0000322577";

    [TestMethod]
    [DataRow(FirstMote, "0002")]
    [DataRow(SecondMote, "0005")]
    public void TheFirmwareAcceptsWhatTheRealMoteAccepted(string mote, string nickname)
    {
        WhartRun run =
            WhartRun.Of("replay", CaptureFile.RealPath, "--as", mote, "--join-key", CaptureFile.JoinKeyHex, "--json");
        JsonNode result = JsonNode.Parse(run.Output)!;
        ILookup<bool, (int Command, int Code)> responses = result["responses"]!.AsArray()
            .Select(response => ((int)response!["command"]!, (int)response["code"]!))
            .ToLookup(response => response.Item1 > 64512);
        int[] standard =
        [
            963, 961, 962, 965, 965, 967, 971, 967, 777, 64512, 963, 805, 974, 965, 967, 967, 967, 967, 967, 967, 967,
            967, 795, 795, 795, 795, 795, 793, 963, 963, 808, 974, 974, 973,
        ];

        Assert.AreEqual((0, "Operational", nickname), (run.Code, $"{result["state"]}", $"{result["nickname"]}"));
        CollectionAssert.AreEqual(standard.Select(command => (command, 0)).ToList(), responses[false].ToList());
        Assert.IsGreaterThanOrEqualTo(4, responses[true].Count());
        Assert.IsTrue(responses[true].All(response => response.Code == HartCode.NotImplemented));
        Assert.AreEqual((int)result["packetsRecorded"]!, (int)result["packetsDelivered"]!);
    }

    [TestMethod]
    [DataRow("001b1ee0ff000011")]
    [DataRow("001b1ee0ff000012")]
    [DataRow("001b1ee0ff000013")]
    [DataRow("001b1ee0ff000014")]
    public void TheFirmwareAcceptsAllThatTheNivisManagerSent(string mote)
    {
        byte[] key = Scenario.BenchKey;
        RecordedJoin join = JoinFinder.Find(
            CaptureReader.Read(Repository.Vector("nivis-four-motes.pcap")), Convert.ToInt64(mote, 16), key);

        ReplayResult result = new CaptureReplay(join, key).Run();

        List<HartCommand> responses = [.. result.Responses.Select(response => response.Sent)];
        Assert.AreEqual((MoteState.Operational, null), (result.State, result.Failure));
        Assert.Contains(response => response.Number == 968, responses);
        Assert.IsEmpty(responses.Where(response => response.Code != HartCode.Success)
            .Select(response => $"{response.Number}: {response.Code}"));
    }

    [TestMethod]
    public void PacketsPassUnchangedAndTheRecordedServiceIsGranted()
    {
        RecordedJoin join = Find(CaptureFile.Real(), FirstMote);
        var replay = new CaptureReplay(join, CaptureFile.JoinKey);
        List<CapturedFrame> air = [];
        List<string> services = [];
        replay.Air.FrameStarted += frame => air.Add(new CapturedFrame(air.Count + 1, frame.Start, [.. frame.Bytes]));
        replay.Client.ServiceChanged += (_, _, service) =>
            services.Add($"{service.Id} {service.State} {service.Milliseconds}");

        replay.Run();

        List<Dissection> frames = [.. new Dissector(CaptureFile.JoinKey).Dissect(air)];
        Assert.IsTrue(frames.All(frame => frame is { Authentic: true, Packet: null or { Authentic: true } }));
        CollectionAssert.IsSubsetOf(
            FromManager(frames), FromManager(new Dissector(CaptureFile.JoinKey).Dissect(CaptureFile.Real())));
        Assert.HasCount(join.Downstream.Count, FromManager(frames));
        Assert.Contains("0 Active 30000", services);

        static List<string> FromManager(IEnumerable<Dissection> frames) =>
        [
            .. frames.Where(frame => frame.Packet?.Source == Address.Manager && frame.Source == new Address(1))
                .Select(frame => Convert.ToHexString(frame.Packet!.Bytes)).Distinct(),
        ];
    }

    [TestMethod]
    public void ResponsesHaveTheRealMotesBytesButForItsOwnProperties()
    {
        ReplayResult result = new CaptureReplay(Find(CaptureFile.Real(), FirstMote), CaptureFile.JoinKey).Run();
        List<ReplayResponse> standard =
            [.. result.Responses.Where(response => !CommandNames.IsVendors(response.Command))];

        Assert.HasCount(34, standard);
        foreach ((HartCommand ours, HartCommand? real) in standard)
        {
            // These end in the number of free table entries, or describe the hardware.
            int ownBytes = ours.Number switch
            {
                963 or 965 or 973 or 974 => 1,
                967 => 2,
                777 or 64512 => ours.Data.Length,
                _ => 0,
            };
            Assert.HasCount(real!.Data.Length, ours.Data, $"command {ours.Number}");
            CollectionAssert.AreEqual(real.Data[..^ownBytes], ours.Data[..^ownBytes], $"command {ours.Number}");
        }
    }

    [TestMethod]
    [DataRow(0x0010, 1)]
    [DataRow(0x4000, 2)]
    [DataRow(0x0909, 3)]
    [DataRow(Hopping.AllChannels, 4)]
    public void ChannelsAndClocksDoNotMatter(int channelMap, int seed)
    {
        IEnumerable<CapturedFrame> moved = CaptureFile.Real()
            .Select(frame => WithChannelMap(frame, channelMap) with { Channel = null, Time = frame.Time + 987_654 });

        ReplayResult result = new CaptureReplay(Find(moved, SecondMote), CaptureFile.JoinKey, seed).Run();

        Assert.AreEqual((MoteState.Operational, new Address(5), null), (result.State, result.Nickname, result.Failure));
    }

    [TestMethod]
    public void ACaptureThatEndsTooSoonFailsAndSaysSo()
    {
        WhartRun run = Replay(new CaptureFile().Write(CaptureFile.Real().Take(500)), FirstMote);

        Assert.AreEqual(1, run.Code);
        Assert.Contains("Connected as 0002", run.Output);
        Assert.Contains("only part of a join", run.Error);
    }

    [TestMethod]
    public void ARefusalThatTheRealMoteDidNotMakeFailsTheReplay()
    {
        // With superframe 0 switched to 300 slots, the manager's link in its slot 306 has no place.
        RecordedJoin join = Find(CaptureFile.Real(), FirstMote);
        Packet request = join.Downstream[1].Packet;
        byte[] tpdu = [.. request.Transport!];
        Bytes.WriteUInt16(tpdu, 7, 300);
        byte[] sessionKey = join.Downstream[0].Packet.Commands[0].Data[12..28];
        request.Header.Seal(
            request.Bytes, tpdu, 0, tpdu.Length, new Ccm(Ccm.MicLength), PlatformAes.WithKey(sessionKey));

        Assert.Contains("refused command 967", new CaptureReplay(join, CaptureFile.JoinKey).Run().Failure ?? "");
    }

    [TestMethod]
    public void LateRetriesAndPacketsOfAnEarlierSessionAreLeftOut()
    {
        var talk = new Conversation();
        foreach ((int counter, byte transport) in new[] { (1, (byte)0x81), (3, (byte)0x82), (2, (byte)0x81) })
        {
            talk.Packet(Address.Manager, Conversation.Joined, counter, [transport, 0, 0], Conversation.Key(2));
        }

        talk.Packet(Address.Manager, Conversation.Joined, 9, [0x89, 0, 0], Conversation.Key(2), age: 900);

        RecordedJoin join = JoinFinder.Find(talk.Frames, Conversation.LongAddress, CaptureFile.JoinKey);

        CollectionAssert.AreEqual(new[] { 0, 1, 2 }, join.Downstream.ConvertAll(sent => sent.Packet.Sequence));
    }

    [TestMethod]
    public void WhatCannotBeReplayedGetsOneLine()
    {
        byte[] real = File.ReadAllBytes(CaptureFile.RealPath);

        Replay(real, FirstMote, key: new string('0', 32)).AssertBadInput("join key does not fit");
        Replay(real, "00170d0000000001").AssertBadInput($"Choose from {FirstMote}, {SecondMote}");
        Replay(real[..^9], FirstMote).AssertBadInput("cut off");
        Replay(new CaptureFile().Write(CaptureFile.Real().Take(200)), FirstMote).AssertBadInput("holds no join");
        Replay(new CaptureFile().Write(CaptureFile.Real().Take(260)), FirstMote).AssertBadInput("no response");
        WhartRun.Of("replay", CaptureFile.RealPath, "--as", FirstMote).AssertBadInput("--join-key");
    }

    private static WhartRun Replay(byte[] file, string mote, string key = CaptureFile.JoinKeyHex) =>
        WhartRun.OnFile("replay", file, "--as", mote, "--join-key", key);

    private static RecordedJoin Find(IEnumerable<CapturedFrame> frames, string mote) =>
        JoinFinder.Find(frames, Convert.ToInt64(mote, 16), CaptureFile.JoinKey);

    private static CapturedFrame WithChannelMap(CapturedFrame frame, int channelMap)
    {
        var header = new Dlpdu();
        if (header.Parse(frame.Bytes, frame.Bytes.Length) && header.Type == FrameType.Advertise)
        {
            long asn = Bytes.Read(frame.Bytes, header.PayloadOffset, Advertisement.AsnLength);
            Bytes.WriteUInt16LittleEndian(frame.Bytes, header.PayloadOffset + 7, channelMap);
            header.Sign(frame.Bytes, asn, new Ccm(Ccm.MicLength), PlatformAes.WithKey(Dlpdu.WellKnownKey));
        }

        return frame;
    }
}
