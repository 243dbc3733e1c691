using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Serial;

[TestClass]
public class RandomRequestTests
{
    private static readonly int[] Commands =
        [1, 2, 3, 4, 5, 0x0A, 0x0A, 0x0B, 0x0C, 0x13, 0x14, 0x15, 0x17, 0x18, 0x19, 0x81];

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void EachGetsOneWellFormedAnswerThatHoldsNoKey(bool joined)
    {
        DrivenMote mote = new MeshRig().Mote;
        mote.Do(done => mote.Client.StoreJoinKey(Scenario.BenchKey, done));
        if (joined)
        {
            mote.Join().Obtain(1, 1000);
        }

        var random = new SeededRandom(joined ? 1 : 2);
        HashSet<ResponseCode> codes = [];
        for (int round = 0; round < 10_000; round++)
        {
            byte[] request = Draw(random);
            byte[] answer = Convert.FromHexString(mote.Exchange(VendorRequest.OnTheWire(Convert.ToHexString(request))));
            var code = (ResponseCode)answer[ApiHeader.Length];
            Assert.IsTrue(
                answer[0] == request[0] && answer[1] == answer.Length - ApiHeader.ResponseLength && Enum.IsDefined(code)
                    && answer.Length <= ApiHeader.MaxSentFrame
                        && answer.AsSpan().IndexOf(Scenario.BenchKey.AsSpan(0, 4)) < 0,
                Convert.ToHexString(request));
            codes.Add(code);
        }

        Assert.IsGreaterThanOrEqualTo(7, codes.Count);
    }

    // Mostly short, with small numbers and inner lengths that agree, so as to get past the first checks.
    private static byte[] Draw(SeededRandom random)
    {
        int command = Commands[random.Below(Commands.Length)], length = random.Below(random.Chance(0.8) ? 18 : 130);
        byte[] payload =
            [.. Enumerable.Range(0, length).Select(_ => (byte)random.Below(random.Chance(0.7) ? 0x1D : 0x100))];
        if (command == (int)ApiCommand.HartPayload && length >= 4)
        {
            int number = random.Chance(0.8) ? 768 + random.Below(100) : 960 + random.Below(20);
            byte[] head = [(byte)(length - 1), (byte)(number >> 8), (byte)number, (byte)(length - 4)];
            head.CopyTo(payload, 0);
        }
        else if (command == (int)ApiCommand.Send && length >= 9)
        {
            byte[] head =
                [0xF9, 0x81, 1, (byte)random.Below(5), (byte)random.Below(4), 0, 0, payload[7], (byte)(length - 9)];
            head.CopyTo(payload, 0);
        }

        return [(byte)command, (byte)length, (byte)((random.Below(16) << 4) | ApiHeader.Sync), .. payload];
    }
}
