using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Tests.Node;

/// <summary>A search must not fall into step with an advertiser, whatever its rhythm.</summary>
[TestClass]
public class SearchTests
{
    // A periodic advertiser is on the searched channel once in 15 tries. (14/15)^300 is one in a thousand million.
    private const int MostAdvertisements = 300;

    [TestMethod]
    [DataRow(0x0010)]
    [DataRow(0x4101)]
    [DataRow(0x1249)]
    [DataRow(Hopping.AllChannels)]
    public void AnAdvertiserIsHeardFromEveryStartingPhase(int channelMap)
    {
        int[] channels = [.. Enumerable.Range(0, 15).Where(channel => (channelMap >> channel & 1) != 0)];
        int[][] searches = [.. Enumerable.Range(1, 7).Select(seed => Listen(seed, 800 * (MostAdvertisements + 15)))];
        for (int period = 25; period <= 800; period++)
        {
            // An advertiser repeats itself after so many slots, so these are all the phases that there are.
            long total = 0, phases = period * channels.Length;
            for (int phase = 0; phase < phases; phase++)
            {
                int[] listening = searches[phase % searches.Length];
                int sent = 0, offset = phase / period;
                for (int slot = phase % period; listening[slot] != channels[(slot + offset) % channels.Length];
                    slot += period)
                {
                    if (++sent == MostAdvertisements)
                    {
                        Assert.Fail($"Period {period}, phase {phase}: no advertisement was heard.");
                    }
                }

                total += sent;
            }

            Assert.IsLessThan(2 * 15, total / phases, $"Period {period}");
        }
    }

    // The channel on which a searching node listens in each slot.
    private static int[] Listen(int seed, int slots)
    {
        var rig = new NetworkRig { Random = new Draws(seed) };
        rig.Set(Stack.Settings.Setting.JoinDutyCycle, "FF");
        rig.ExpectAtPort(768, NetworkRig.JoinKey, "00" + NetworkRig.JoinKey);
        rig.ExpectAtPort(771, "01 FFFFFFFF 05", "00 01 FFFFFFFF 05");
        int[] listening = new int[slots];
        for (int slot = 0; slot < slots; slot++, rig.WaitUntil(rig.Now + Time.Slot))
        {
            int mask = Convert.ToInt32(rig.Module.Last[FakeModule.Search][..4], 16);
            Assert.IsTrue(int.IsPow2(mask));
            listening[slot] = int.Log2(mask);
        }

        return listening;
    }

    private sealed class Draws(int seed) : IRandom
    {
        private readonly Random _random = new(seed);

        public int Below(int limit) => _random.Next(limit);
    }
}
