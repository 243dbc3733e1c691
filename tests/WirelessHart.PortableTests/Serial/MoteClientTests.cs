using WirelessHart.Client;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.PortableTests.Serial;

/// <summary>The client against a mote that is played byte by byte from the Serial API Guide.</summary>
[TestClass]
public class MoteClientTests
{
    private const long Retry = 500 * Time.Millisecond;

    [TestMethod]
    public void PutsSyncOnARequestThatChangesNothing()
    {
        var host = new Host();
        host.Client.Join(host.Log);
        host.Sends("02 01 08 0E");
        host.Hears("02 0B 01 00 0E 01 00 0000 00 00000002 00");
        host.Sends("06 00 02");
        Assert.IsTrue(host.Client.State == MoteState.Idle && host.Client.Alarms == MoteAlarms.LowVoltage);
        host.Hears("06 00 03 0D");
        Assert.AreEqual("13 ", host.Outcomes);
    }

    [TestMethod]
    public void SendsOneRequestAtATimeAndTogglesTheId()
    {
        Host host = Host.Greeted();
        host.Client.StoreNetworkId(125, host.Log, applyNow: false);
        host.Client.GetStoredNetworkId((code, id) => host.Outcomes += id);
        host.Sends("03 07 00 00000000 03 007D");
        host.Sends("");
        host.Hears("03 01 01 00 03");
        host.Sends("04 05 02 00000000 03");
        host.Hears("04 03 03 00 03 007E FFFF");
        Assert.AreEqual("0 126", host.Outcomes);
        Assert.AreEqual(0, host.Client.PendingRequests);
    }

    [TestMethod]
    public void RepeatsSixTimesThenFailsTheWholeQueueAndSynchronisesAgain()
    {
        Host host = Host.Greeted();
        host.Client.Reset(host.Log);
        host.Client.Join(host.Log);
        for (int sent = 0; sent < 6; sent++, host.Now += Retry)
        {
            host.Sends("08 00 00");
        }

        host.Sends("");
        Assert.AreEqual("-1 -1 ", host.Outcomes);
        Assert.AreEqual(Time.Never, host.Client.Poll(host.Now));
        host.Client.Join();
        host.Sends("02 01 0A 0E");
    }

    [TestMethod]
    public void IgnoresAnAnswerToAnotherCommandOrId()
    {
        Host host = Host.Greeted();
        host.Client.Join(host.Log);
        host.Sends("06 00 00");
        host.Hears("07 00 01 00");
        host.Hears("06 00 03 00");
        host.Hears("06 00 01");
        Assert.AreEqual(string.Empty, host.Outcomes);
        Assert.AreEqual(1, host.Client.DroppedFrames);
    }

    [TestMethod]
    [DataRow("02 03 01 00 0E 0100")]
    [DataRow("02 0B 01 00 0D 01 00 0000 00 00000000 00")]
    [DataRow("02 00 01 00")]
    public void ReportsAnAnswerThatItCannotRead(string answer)
    {
        Host host = Host.Greeted();
        host.Client.GetStatus((code, status) => host.Log(status == null ? code : ResponseCode.Ok));
        host.Sends("02 01 00 0E");
        host.Hears(answer);
        Assert.AreEqual("-2 ", host.Outcomes);
    }

    [TestMethod]
    public void AcknowledgesARepeatedNotificationButDeliversItOnce()
    {
        var host = new Host();
        host.Client.EventsReceived += (events, state, alarms) => host.Outcomes += (int)events + " ";
        host.Hears("0F 09 02 00000020 05 00000000");
        host.Hears("0F 09 02 00000020 05 00000000");
        host.Hears("0F 09 0A 00000001 01 00000000");
        host.Hears("55 00 00");
        host.Sends("0F 00 03 00 | 0F 00 03 00 | 0F 00 03 00 | 55 00 01 00");
        Assert.AreEqual("32 1 ", host.Outcomes);
    }

    [TestMethod]
    public void RepliesOnTheManagersServiceWithTheRequestsSessionAndSequence()
    {
        Host host = Host.Greeted();
        byte[] answer = Hex.Parse("0000 0001 01 40");
        host.Client.PacketReceived += packet => host.Client.Reply(packet, answer, 0, packet.NeedsReply ? 6 : 0);
        host.Hears("0E 0C 00 00 00 81 01 03 02 F981 00007530");
        host.Hears("81 09 62 F981 07 05 0000 0001 00");
        host.Sends("0E 00 01 00 | 81 00 03 00 | 05 0F E0 F981 81 02 02 FFFF 07 06 0000 0001 01 40");
    }

    [TestMethod]
    public void ReadsSignedAndWideFields()
    {
        Host host = Host.Greeted();
        host.Client.AdvertisementHeard += (network, nickname, level, depth) => host.Outcomes += level + " ";
        host.Client.TimeIndicated += time => host.Outcomes += time.UtcSeconds + " " + time.Asn + " ";
        host.Client.GetCharge((code, charge) => host.Outcomes += (int)(charge!.Temperature * 10));
        host.Sends("02 01 00 10");
        host.Hears("12 06 00 04CD 0001 C4 00");
        host.Hears("0D 0F 02 F0000000 00000001 FF00000001 03E8");
        host.Hears("02 0B 01 00 10 00000001 00000002 FB 80");
        Assert.AreEqual("-60 4026531840 1095216660481 -44", host.Outcomes);
    }

    [TestMethod]
    public void RefusesAValueThatDoesNotFitAndQueuesNothing()
    {
        var host = new Host();
        int refused = 0;
        for (int call = 0; call < 2; call++)
        {
            try
            {
                host.Client.StoreJoinKey(new byte[15 + (2 * call)]);
            }
            catch (System.ArgumentOutOfRangeException)
            {
                refused++;
            }
        }

        Assert.AreEqual(2, refused);
        host.Sends("");
    }

    private sealed class Host
    {
        public readonly MoteClient Client;
        public string Outcomes = string.Empty;
        public long Now;

        private readonly RecordingUart _uart = new();

        public Host() => Client = new MoteClient(_uart);

        /// <summary>A host whose next request has packet id 0 and no Sync.</summary>
        public static Host Greeted()
        {
            var host = new Host();
            host.Client.Search();
            host.Sends("02 01 08 0E");
            host.Hears("02 01 01 07 0E");
            host.Sends("11 00 02");
            host.Hears("11 00 03 00");
            return host;
        }

        public void Log(ResponseCode code) => Outcomes += (int)code + " ";

        public void Hears(string frame)
        {
            byte[] wire = Wire.Frame(frame);
            Client.OnBytes(wire, 0, wire.Length, Now);
        }

        public void Sends(string frames)
        {
            Client.Poll(Now);
            Wire.AssertEqual(frames, Wire.Unframe(_uart.Take()));
        }
    }
}
