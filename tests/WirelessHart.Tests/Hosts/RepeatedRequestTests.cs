using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

/// <summary>A host that was told 33 may repeat its request, give it up, or make the same one anew.</summary>
[TestClass]
public sealed class RepeatedRequestTests
{
    private static readonly string A = Hex.Tag("A");
    private static readonly string B = Hex.Tag("B");

    private readonly GatewayRig _rig = Formed(1);

    private Peer Client => _rig.Client;

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void AnAbandonedWriteDoesNotAnswerForALaterOne(bool otherHost)
    {
        Abandon(22, A);
        (otherHost ? _rig.Connect() : Client).Ask(First, 22, B).Is(0, B);
        Client.Ask(First, 22, A).Is(0, A);
        Client.Ask(First, 20).Is(0, A);
    }

    [TestMethod]
    public void AWriteThatIsStillOnItsWayIsOvertakenToo()
    {
        Abandon(44, "21");
        Abandon(53, "00 23");
        Client.Ask(First, 44, "21").Is(0, "21");
        _rig.Run(30);
        Assert.AreEqual("21", Client.Ask(First, 14).Text(3, 1));
    }

    [TestMethod]
    public void AnAbandonedReadDoesNotHideAWrite()
    {
        Abandon(20);
        _rig.Connect().Ask(First, 22, B).Is(0, B);
        Client.Ask(First, 20).Is(0, B);
    }

    [TestMethod]
    public void TwoWritesRepeatedInTurnBothEnd()
    {
        List<string> open = [Hex.Frame(First, 22, A), Hex.Frame(First, 19, "000007")];
        for (int round = 0; open.Count > 0; round++, _rig.Run(0.2))
        {
            Assert.IsLessThan(300, round, "The two keep overtaking each other.");
            open.RemoveAll(frame =>
            {
                string? reply = Client.Pass(frame);
                _rig.LetClientsWait(4);
                return Answer.From(reply ?? Client.Replies.Dequeue()).Code == 0;
            });
        }

        Client.Ask(First, 20).Is(0, A);
        Client.Ask(First, 16).Is(0, "000007");
    }

    private void Abandon(int command, string data = "")
    {
        Assert.IsNull(Client.Pass(Hex.Frame(First, command, data)));
        _rig.LetClientsWait(4);
        Answer.From(Client.Replies.Dequeue()).Is(33);
    }
}
