using System.Text.Json;
using WirelessHart.Client;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Tests.Serial;

/// <summary>The bytes of the vendor's C and Python libraries, against our mote and against our client.</summary>
[TestClass]
public class VendorRequestTests
{
    // Code and payload of a mote that is idle, has service 1 waiting, and has its file open with 01020304 at 16.
    private static readonly Dictionary<string, string> Answers = new(StringComparer.OrdinalIgnoreCase)
    {
        ["getParameter_moteInfo"] = "00 0c 04 001b1ef982000001 00 01 01 02 00 0001",
        ["getParameter_joinDutyCycle"] = "00 06 40",
        ["getParameter_service"] = "00 08 01 82 01 00 f981 00001f40",
        ["getParameter_networkInfo"] = "00 0d 001b1ef982000001 0000 04cd",
        ["getParameter_moteStatus"] = "00 0e 01 00 0000 00 00000000 00",
        ["getParameter_time"] = "00 0f 00000000 00000000 0000000000 0000",
        ["getParameter_charge"] = "00 10 000000.. 00000000 15 00",
        ["getParameter_testRadioRxStats"] = "00 11 0000 0000",
        ["getParameter_lock"] = "00 1a 00 0000",
        ["getNVParameter_macAddress"] = "00 01 0000000000000000",
        ["getNVParameter_networkId"] = "00 03 04cd",
        ["getNVParameter_txPower"] = "00 04 08",
        ["getNVParameter_powerInfo"] = "00 05 00 ffff ffffffff 00000000",
        ["getNVParameter_ttl"] = "00 13 f9",
        ["getNVParameter_hartAntennaGain"] = "00 14 02",
        ["getNVParameter_otapLockout"] = "00 15 00",
        ["getNVParameter_hrCounterMode"] = "00 17 00",
        ["getNVParameter_compliantMode"] = "00 19 00",
        ["getNVParameter_hartCompliantMode"] = "00 19 00",
        ["getNVParameter_lock"] = "00 1a 00 0000",
        ["getNVParameter_euCompliantMode"] = "00 1b 00",
        ["getNVParameter_joinShedTime"] = "00 1c 07a12000",
        ["setNVParameter_autojoin"] = "00 18 18",
        ["hartPayload"] = "00 08 0306 05 00 04cd 04cd",
        ["fileOpen"] = "00 00000001",
        ["fileWrite"] = "00 00000004",
        ["fileRead"] = "00 00000001 0010 04 01020304",
        ["disconnect"] = "05",
        ["send"] = "05",
        ["testRadioRxPER"] = "08",
        ["testRadioTxPER"] = "08",
        ["testXtal"] = "08",
        ["testXtalComp"] = "08",
    };

    [TestMethod]
    public void AnIdleMoteGivesEveryRequestItsAnswer()
    {
        List<VendorRequest> requests = VendorRequest.All();
        Assert.IsGreaterThan(280, requests.Count);
        foreach (VendorRequest request in requests)
        {
            DrivenMote mote = DrivenMote.Alone(DrivenMote.NewAir());
            Prepare(mote, "010a0808010100f98100001f40");
            Prepare(mote, "19100833757365722e6461740000000108000b");
            Prepare(mote, "170b080000000100100401020304");
            AssertAnswer(mote, request, AnswerTo(request));
            if (request.Call.StartsWith("setNV", StringComparison.Ordinal)
                && request.Unframed[14..16] is var id and not "02")
            {
                string value = id == "18" ? request.Unframed[^2..] : request.Unframed[16..];
                Assert.AreEqual($"00{id}{value}", Prepare(mote, $"04050800000000{id}")[6..], request.ToString());
            }
        }
    }

    [TestMethod]
    public void TheClientSendsWhatTheVendorsLibrariesSend()
    {
        HashSet<string> recorded = [.. VendorRequest.All().Select(request => request.Meaning)];
        foreach (Action<MoteClient> call in Calls())
        {
            var line = new VendorRequest.Line();
            var client = new MoteClient(line);
            call(client);
            client.Poll(0);
            byte[] greeted = VendorRequest.OnTheWire("020101070e");
            client.OnBytes(greeted, 0, greeted.Length, 0);
            client.Poll(0);
            var decoder = new HdlcDecoder();
            decoder.Read(line.Last, 0, line.Last.Length);
            string sent = Convert.ToHexStringLower(decoder.Frame, 0, decoder.FrameLength);
            Assert.AreEqual("2", sent[5..6], "The call itself follows the greeting.");
            Assert.Contains(VendorRequest.MeaningOf(sent), recorded);
        }
    }

    [TestMethod]
    public void TheClientAcknowledgesAndDeliversAsTheyDo()
    {
        var line = new VendorRequest.Line();
        var client = new MoteClient(line);
        List<string> delivered = [];
        client.EventsReceived += (events, state, alarms) => delivered.Add($"{events} {state} {alarms}");
        client.TimeIndicated += time =>
            delivered.Add($"{time.UtcSeconds}.{time.UtcMicroseconds} {time.Asn} {time.AsnOffset}");
        client.ServiceChanged += (change, code, service) =>
            delivered.Add($"{change} {code} {service.Id} {service.State} {service.Peer:X} {service.Milliseconds}");
        client.AdvertisementHeard += (network, nickname, level, depth) =>
            delivered.Add($"{network} {nickname} {level} {depth}");
        client.Suspended += seconds => delivered.Add($"{seconds}");
        client.PacketReceived += packet =>
            delivered.Add(
                $"{packet.Source:X} {packet.Sequence} {packet.NeedsReply} {Convert.ToHexString(packet.Payload)}");
        foreach (JsonElement each in VendorRequest.Section("acknowledgements").EnumerateArray().Take(6))
        {
            byte[] wire = Convert.FromHexString(each.GetProperty("notificationFrame").GetString()!);
            client.OnBytes(wire, 0, wire.Length, 0);
            Assert.AreEqual(each.GetProperty("frame").GetString(), Convert.ToHexStringLower(line.Last));
        }

        Assert.AreEqual(
            "Boot Idle None|1600000000.1 4660 1000|Updated 0 1 Active F981 10000|"
                + "1229 1 -60 1|60|F981 5 True 0000000100",
            string.Join('|', delivered));
    }

    /// <summary>Sends the recorded bytes as they are, and checks the whole response. A dot is any digit.</summary>
    internal static void AssertAnswer(DrivenMote mote, VendorRequest request, string answer)
    {
        int id = Convert.ToInt32(request.Unframed[4..6], 16) & ApiHeader.PacketId;
        Prepare(mote, $"0201{ApiHeader.Sync | (id ^ ApiHeader.PacketId):x2}06");
        answer = answer.Replace(" ", "", StringComparison.Ordinal);
        Assert.MatchesRegex(
            $"^{request.Unframed[..2]}{(answer.Length / 2) - 1:x2}{id | ApiHeader.Response:x2}{answer}$",
            mote.Exchange(Convert.FromHexString(request.Frame)),
            request.ToString());
    }

    private static string Prepare(DrivenMote mote, string unframed)
    {
        string response = mote.Exchange(VendorRequest.OnTheWire(unframed));
        Assert.AreEqual("00", response[6..8], unframed);
        return response;
    }

    private static string AnswerTo(VendorRequest request) => (request.Call, request.Unframed[6..]) switch
    {
        ("setParameter_service", string fields) =>
            fields.EndsWith("00000000", StringComparison.Ordinal) ? "00 08 10" : "00 08 0f",
        ("getNVParameter_autojoin", string fields) => fields.Length > 10 ? "00 18 18 00" : "00 18 00",
        ("zeroize", "") => "04",
        (string call, _) when Answers.TryGetValue(call, out string? answer) => answer,
        (_, string fields) when request.Unframed[..2] == "01" => $"00 {fields[..2]}",
        (_, string fields) when request.Unframed[..2] == "03" => $"00 {fields[8..10]}",
        _ => "00",
    };

    private static Action<MoteClient>[] Calls() =>
    [
        mote => mote.Join(),
        mote => mote.Search(),
        mote => mote.Disconnect(),
        mote => mote.Reset(),
        mote => mote.LowPowerSleep(),
        mote => mote.ClearStoredSettings(),
        mote => mote.Zeroize(),
        mote => mote.Publish(1, [0, 0, 0xFC, 0x12, 1, 2, 3]),
        mote => mote.Send(0xF981, 1, ApplicationDomain.Publish, SendPriority.Medium, [0, 0, 0xFC, 0x12, 1, 2, 3], 0, 7,
            isRequest: true),
        mote => mote.HartPayload([3, 6, 0], delegate { }),
        mote => mote.SetTransmitPower(-2),
        mote => mote.SetJoinDutyCycle(64),
        mote => mote.SetBatteryLife(365, PowerStatus.Low),
        mote => mote.RequestService(1, 10_000),
        mote => mote.DeleteService(1),
        mote => mote.SetDeviceStatus(0x40, 1),
        mote => mote.SetDeviceInfo(
            Convert.FromHexString("fee0a105070102080012345605040003006001600181"), [.. "TT-101"u8, .. new byte[26]]),
        mote => mote.SetEventMask((MoteEvents)0x17F),
        mote => mote.SetWriteProtect(true),
        mote => mote.SetLock(LockMode.OneMaster, 0xF981),
        mote => mote.GetLock(delegate { }),
        mote => mote.GetJoinDutyCycle(delegate { }),
        mote => mote.GetService(1, delegate { }),
        mote => mote.GetMoteInfo(delegate { }),
        mote => mote.GetNetworkInfo(delegate { }),
        mote => mote.GetStatus(delegate { }),
        mote => mote.GetTime(delegate { }),
        mote => mote.GetCharge(delegate { }),
        mote => mote.GetRadioStatistics(delegate { }),
        mote => mote.StoreMacAddress(0x001B1EE0A1123456),
        mote => mote.StoreJoinKey([.. Enumerable.Range(0, 16).Select(index => (byte)index)]),
        mote => mote.StoreNetworkId(1229, applyNow: false),
        mote => mote.StoreTransmitPower(-2),
        mote => mote.StorePowerInfo(new PowerInfo { Source = PowerSource.Battery, DischargeCurrent = 1000 }),
        mote => mote.StoreTimeToLive(32),
        mote => mote.StoreAntennaGain(2),
        mote => mote.StoreOtapLockout(true),
        mote => mote.StoreSaturatingCounters(true),
        mote => mote.StoreAutoJoin(true),
        mote => mote.StoreHartCompliantMode(true),
        mote => mote.StoreLock(LockMode.OneMaster, 0xF981),
        mote => mote.StoreEuCompliantMode(true, applyNow: false),
        mote => mote.StoreJoinShedTime(2_400_000, applyNow: false),
        mote => mote.GetStoredMacAddress(delegate { }),
        mote => mote.GetStoredNetworkId(delegate { }),
        mote => mote.GetStoredTransmitPower(delegate { }),
        mote => mote.GetStoredPowerInfo(delegate { }),
        mote => mote.GetStoredTimeToLive(delegate { }),
        mote => mote.GetStoredAntennaGain(delegate { }),
        mote => mote.GetStoredOtapLockout(delegate { }),
        mote => mote.GetStoredSaturatingCounters(delegate { }),
        mote => mote.GetStoredAutoJoin(delegate { }),
        mote => mote.GetStoredHartCompliantMode(delegate { }),
        mote => mote.GetStoredLock(delegate { }),
        mote => mote.GetStoredEuCompliantMode(delegate { }),
        mote => mote.GetStoredJoinShedTime(delegate { }),
        mote => mote.OpenFile(2048, delegate { }),
        mote => mote.ReadFile(1, 16, 4, delegate { }),
        mote => mote.WriteFile(1, 16, [1, 2, 3, 4]),
        mote => mote.TestTransmitLegacy(5, 100),
        mote => mote.TestReceiveLegacy(5, 10),
        mote => mote.TestReceive(5, 10, 7),
        mote => mote.TestTransmit(
            new TransmitTest { Type = RadioTestType.Wave, ChannelMask = 0x20, Repeats = 0, StationId = 7 }),
        mote => mote.TestTransmit(
            new TransmitTest { ChannelMask = 0x20, Repeats = 3, PacketLengths = [20, 40], Delays = [1000, 2000],
                StationId = 7 }),
    ];
}
