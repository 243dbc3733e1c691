using WirelessHart.Client;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Tests.Serial;

/// <summary>What an application that was written for the vendor's mote relies on.</summary>
[TestClass]
public class DropInTests
{
    // The second would end in command 777 if its first byte were a byte count.
    [TestMethod]
    [DataRow("fc12020102")]
    [DataRow("fc1200030900")]
    [DataRow("fc12ff")]
    public void RawDataReachTheHostAndItsAnswerTheGateway(string raw)
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        byte[] reply = [0, 0, 0xFC, 0x12, 2, 0, 7];
        mote.Client.PacketReceived += packet => mote.Client.Reply(packet, reply, 0, reply.Length);
        string answer = rig.Request(
            (record, _, done) => rig.Network.Gateway.Send(record, Convert.FromHexString(raw), done), 0xFC12);
        Assert.AreEqual(Convert.ToHexStringLower(reply), answer);
        Assert.Contains(raw, mote.Packets.Select(packet => Convert.ToHexStringLower(packet.Payload.AsSpan(2))));
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(832)]
    [DataRow(1023)]
    [DataRow(64513)]
    [DataRow(0xFC12)]
    public void HartPayloadLeavesToTheHostWhatTheMoteDoesNotEnd(int command)
    {
        DrivenMote mote = DrivenMote.Alone(DrivenMote.NewAir());
        byte[] request = [(byte)(command >> 8), (byte)command, 0];
        Assert.AreEqual(
            ResponseCode.InvalidValue, mote.Try(done => mote.Client.HartPayload(request, (code, _) => done(code))));
    }

    [TestMethod]
    [DataRow(0, "1")]
    [DataRow(1, "5")]
    [DataRow(3, "0123")]
    public void OnlyTheServiceFlagsOfTheGuidesTableAreTaken(int domain, string supported)
    {
        DrivenMote mote = DrivenMote.Alone(DrivenMote.NewAir());
        string Code(int flags) =>
            mote.Exchange(VendorRequest.OnTheWire($"010a080801{flags:x2}{domain:x2}f98100001f40"))[6..8];
        for (int flags = 0; flags < 10; flags++)
        {
            Assert.AreEqual(supported.Contains((char)('0' + flags)) ? "00" : "0f", Code(flags), $"Flags {flags}");
        }
    }

    [TestMethod]
    public void ARefusedServiceReadsAsInactiveUntilItsPlaceIsNeeded()
    {
        DrivenMote mote = MeshRig.Joined().Mote;
        for (int id = 0; id < 20; id++)
        {
            mote.Get<int>(done => mote.Client.RequestService(id, 8000, done.Invoke, peer: 0x0999));
            mote.RunUntil(() => mote.Services.Exists(
                each => each.Service.Id == id && each.Change == ServiceEvent.Rejected));
            Service service = mote.Get<Service>(done => mote.Client.GetService(id, done.Invoke));
            Assert.AreEqual((ServiceState.Inactive, false), (service.State, service.IsPending));
        }

        Assert.AreEqual(ServiceState.Active, mote.Obtain(30, 8000).State);
    }

    [TestMethod]
    public void AFasterServiceHoldsAtOnceAndEndsTheAlarm()
    {
        DrivenMote mote = MeshRig.Joined().Mote;
        ResponseCode Publish() => mote.Try(done => mote.Client.Publish(1, MeshRig.Numbered(0), done));
        mote.Obtain(1, 3_600_000);
        Assert.Contains(ResponseCode.NoResources, Enumerable.Range(0, 6).Select(_ => Publish()));
        mote.Run(60);
        Assert.AreEqual(MoteAlarms.NotReadyToSend, mote.Client.Alarms);
        mote.Obtain(1, 1000);
        for (int second = 0; second < 20; second++)
        {
            mote.Run(1);
            Assert.AreEqual((MoteAlarms.None, ResponseCode.Ok), (mote.Client.Alarms, Publish()));
        }
    }

    [TestMethod]
    public void ASendIsRefusedOnlyWithAnAlarmWhoseEndMeansThatItIsTaken()
    {
        DrivenMote mote = MeshRig.Joined().Mote;
        mote.Get<int>(done => mote.Client.RequestService(2, 60_000, done.Invoke, ApplicationDomain.Event));
        mote.RunUntil(() => mote.Services.Exists(each => each.Service is { Id: 2, State: ServiceState.Active }));
        ResponseCode Send() => mote.Try(done => mote.Client.Send(
            Nickname.Gateway, 2, ApplicationDomain.Event, SendPriority.High, MeshRig.Numbered(0), 0, 7, done));
        int refusals = 0;
        for (int alarm = 0; alarm < 12; alarm++, mote.Run(5))
        {
            if (Send() != ResponseCode.Ok)
            {
                refusals++;
                mote.RunUntil(() => mote.Client.Alarms == MoteAlarms.NotReadyToSend, 0.1);
                mote.RunUntil(() => mote.Client.Alarms == MoteAlarms.None, 61);
                Assert.AreEqual(ResponseCode.Ok, Send());
            }
        }

        Assert.IsGreaterThan(4, refusals);
    }
}
