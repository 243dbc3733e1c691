using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Tests.Radio;

namespace WirelessHart.Tests.Node;

/// <summary>A search must not fall into step with an advertiser, whatever its rhythm.</summary>
[TestClass]
public class SearchTests
{
    private const int Dwell = 40;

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
        int[][] searches = [.. Enumerable.Range(1, 3).Select(seed => Listen(seed, 800 * (MostAdvertisements + 15)))];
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

            // A round that happens to be in step is lost, but the next starts afresh.
            Assert.IsLessThan(5 * 15, total / phases, $"Period {period}");
        }
    }

    [TestMethod]
    [DataRow(EngineKind.Model)]
    [DataRow(EngineKind.C)]
    public void TheModuleSearchesUpwardsFromTheLowestChannelOfEachRecord(EngineKind kind)
    {
        var rig = new ModuleRig(kind);
        rig.Open();
        foreach ((int mask, int[] channels) in new[] { (0x7000, new[] { 12, 13, 14, 12 }), (0x0006, [1, 2]) })
        {
            rig.Send(ModuleRig.Record(RecordType.Search, body => body.UInt16(mask).UInt16(400).Byte(1).Int32(0)));
            long start = rig.Now;
            for (int turn = 0; turn < channels.Length; turn++)
            {
                while (rig.AwaitOperation().Until < start + (((turn * Dwell) + 20) * Time.Slot))
                {
                    rig.Finish();
                }

                Assert.AreEqual(channels[turn], rig.Operation!.Channel);
            }

            rig.Finish();
        }
    }

    // The channel on which a searching node listens in each slot, with the module behaving as the test above shows.
    private static int[] Listen(int seed, int slots)
    {
        var rig = new NetworkRig { Random = new Draws(seed) };
        rig.ExpectAtPort(768, NetworkRig.JoinKey, "00" + NetworkRig.JoinKey);
        rig.ExpectAtPort(771, "01 FFFFFFFF 05", "00 01 FFFFFFFF 05");
        int[] listening = new int[slots], channels = [];
        for (int slot = 0, start = 0; slot < slots; slot++, rig.WaitUntil(rig.Now + Time.Slot))
        {
            if (rig.Module.Last[FakeModule.Search] is { Length: > 0 } record)
            {
                rig.Module.Last[FakeModule.Search] = "";
                int mask = Convert.ToInt32(record[..4], 16);
                (channels, start) = ([.. Enumerable.Range(0, 15).Where(channel => (mask >> channel & 1) != 0)], slot);
            }

            listening[slot] = channels[(slot - start) / Dwell % channels.Length];
        }

        return listening;
    }

    private sealed class Draws(int seed) : IRandom
    {
        private readonly Random _random = new(seed);

        public int Below(int limit) => _random.Next(limit);
    }
}
