using System.Text;
using System.Text.RegularExpressions;
using WirelessHart.Captures.Printing;
using WirelessHart.Device;
using WirelessHart.Gateway.Management;
using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Commands;
using WirelessHart.Tests.Hosts;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Docs;

/// <summary>Keeps the lists in docs/commands.md equal to the tables that the dispatchers enforce.</summary>
[TestClass]
public class CommandListTests
{
    private const string UpdateVariable = "WHART_UPDATE_DOCS";

    [TestMethod]
    public void TheListsAreThoseOfTheCommandTables()
    {
        string path = Path.Combine(Repository.Root, "docs", "commands.md");
        string page = File.ReadAllText(path).ReplaceLineEndings("\n"), fresh = page;
        foreach ((string name, string list) in Lists())
        {
            var section = new Regex($"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", RegexOptions.Singleline);
            Assert.IsTrue(section.IsMatch(fresh), $"docs/commands.md has no place for the list '{name}'.");
            fresh = section.Replace(fresh, _ => list);
        }

        if (Environment.GetEnvironmentVariable(UpdateVariable) == "1")
        {
            File.WriteAllText(path, page = fresh);
        }

        Assert.AreEqual(fresh, page, $"docs/commands.md is stale. Run this test with {UpdateVariable}=1.");
    }

    [TestMethod]
    public void EveryCommandOfBothSpecificationsHasAHome()
    {
        // The contents of SPEC-151 and SPEC-155, without the reserved 837 to 839.
        (int First, int Last)[] ranges =
            [(33, 119), (512, 531), (768, 791), (793, 823), (832, 836), (840, 862), (960, 979)];
        string lists = string.Concat(Lists().Select(each => each.List));
        IEnumerable<int> homeless =
            ranges.SelectMany(range => Enumerable.Range(range.First, 1 + range.Last - range.First))
            .Append(64512).Where(number => !lists.Contains($"\n| {number} |", StringComparison.Ordinal));
        Assert.AreEqual("", string.Join(' ', homeless));
    }

    // A further table needs a line here, and its two marks on the page.
    private static IEnumerable<(string Name, string List)> Lists()
    {
        yield return ("wireless", List(WirelessCommands.Table, "Who may send it", Senders));
        yield return ("device", DeviceList());
        yield return ("manager", List(DeviceRequests.Table, "Who may send it", (_, _) => "a joined device"));
        CommandTable ofGateway = new GatewayRig().Host.Commands.Table;
        yield return ("gateway", List(ofGateway, "Who may send it", (_, _) => "a host"));
    }

    private static string DeviceList()
    {
        var port = new MaintenancePort(new FakeModule());
        DeviceFeature[] optional =
        [
            new AnalogOutputs(new AnalogOutput(_ => { })), new Trends(1), new SynchronizedActions(1),
            new CaughtVariables(), new CondensedStatus(), new PlantRecords(), new Locator(_ => { }),
            port,
        ];
        CollectionAssert.AreEquivalent(
            typeof(DeviceFeature).Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(typeof(DeviceFeature)))
                .ToList(),
            optional.Select(feature => feature.GetType()).ToList(),
            "Every optional feature belongs in the list.");

        optional = [.. optional, new ProcessAdapter(port), new BlockTransfer()];
        var variable = new DeviceVariable(Quantity.Temperature, Unit.Celsius, 0, 100, null);
        var device = new FieldDevice(new DeviceIdentity(0x00F9, 0xF982, 1), [variable], optional);
        return List(device.Core.Dispatcher.Table, "Needs the feature", (table, row) =>
            optional.FirstOrDefault(feature => feature.Commands.Chunk(4).Any(own => own[0] == table.Number(row)))
                is { } owner ? $"`{owner.GetType().Name}`" : "");
    }

    private static string List(CommandTable table, string heading, Func<CommandTable, int, string> column)
    {
        var list = new StringBuilder($"| Command | Name | {heading} | Least data | Notes |\n|---|---|---|---|---|\n");
        for (int row = 0; row < table.Count; row++)
        {
            int number = table.Number(row);
            list.Append(FormattableString.Invariant(
                $"| {number} | {CommandNames.Of(number)} | {column(table, row)} | {table.LeastLength(row)} | "));
            list.Append(Notes(table.Effects(row))).Append(" |\n");
        }

        return list.ToString();
    }

    private static string Senders(CommandTable table, int row) => table.Senders(row) switch
    {
        0 => "nobody; only published",
        Origin.Anyone => "anyone",
        Origin.AnyoneJoined => "anyone, once joined",
        Origin senders => Names(
            (senders.HasFlag(Origin.Manager), "manager"),
            (senders.HasFlag(Origin.Gateway), "gateway"),
            (senders.HasFlag(Origin.Peer), "handheld"),
            ((senders & Origin.Port) == Origin.Port, "port"),
            ((senders & Origin.Port) == Origin.PortJoined, "port once joined"),
            ((senders & Origin.Port) == Origin.PortUnjoined, "port before the join")),
    };

    private static string Notes(CommandEffects effects) => Names(
        (effects.HasFlag(CommandEffects.WriteProtected), "protected"),
        (effects.HasFlag(CommandEffects.ChangesConfiguration), "configures"),
        (effects.HasFlag(CommandEffects.MoteOnly), "mote only"),
        (effects.HasFlag(CommandEffects.AccessPointOnly), "access point only"));

    private static string Names(params (bool Applies, string Name)[] choices) =>
        string.Join(", ", choices.Where(choice => choice.Applies).Select(choice => choice.Name));
}
