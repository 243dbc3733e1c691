using WirelessHart.Protocol.Radio;

namespace WirelessHart.Tests.Radio;

/// <summary>The C engine against the C# model. A change to one needs the same change to the other.</summary>
[TestClass]
public class EngineTwinTests
{
    [TestMethod]
    public void BothEnginesDoTheSameOnRandomRecordsAndFrames()
    {
        List<(RecordType Type, byte[] Body)> records = [];
        for (int seed = 0; seed < 100; seed++)
        {
            ModuleRig model = new(EngineKind.Model), c = new(EngineKind.C);
            new RandomModuleScript(model, seed).Run(2000);
            new RandomModuleScript(c, seed).Run(2000);
            AssertSameTrace(model.Trace, c.Trace, $"Seed {seed}");
            records.AddRange(model.Records);
        }

        // The comparison is worth only as much as the scripts reach.
        foreach (RecordType type in Enum.GetValues<RecordType>().Where(type => type >= RecordType.Received))
        {
            Assert.IsGreaterThan(10, records.Count(record => record.Type == type), type.ToString());
        }

        foreach (SendOutcome outcome in Enum.GetValues<SendOutcome>())
        {
            int count =
                records.Count(record => record.Type == RecordType.Sent && (record.Body[7] & 0x7F) == (int)outcome);
            Assert.IsGreaterThan(10, count, outcome.ToString());
        }
    }

    private static void AssertSameTrace(List<string> model, List<string> c, string run)
    {
        int same = model.Zip(c).TakeWhile(pair => pair.First == pair.Second).Count();
        Assert.AreEqual(
            model.ElementAtOrDefault(same),
            c.ElementAtOrDefault(same),
            $"{run}, line {same}, after:\n{string.Join('\n', model[Math.Max(0, same - 5)..same])}");
    }
}
