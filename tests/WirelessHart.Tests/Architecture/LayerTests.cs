using Mono.Cecil;

namespace WirelessHart.Tests.Architecture;

[TestClass]
public class LayerTests
{
    private static readonly Lazy<CompiledProduct> Product = new();

    [TestMethod]
    public void NoReferenceGoesAgainstTheStatedOrder() =>
        Assert.AreEqual("", string.Join('\n', LayerOrder.Read().Violations(Product.Value.References)));

    [TestMethod]
    public void TheTableNamesEveryProjectAndFolder() =>
        Assert.AreEqual("", string.Join('\n', LayerOrder.Read().Mismatches(Product.Value.Places)));

    [TestMethod]
    [DataRow("Gateway", "RequestPipe in Gateway/Transport uses DeviceRecord in Gateway/Mesh")]
    [DataRow("Gateway", "NetworkGateway in Gateway uses SessionFailure in Gateway/Transport")]
    [DataRow("Stack", "Router in Stack/Network uses PacketQueue in Stack/DataLink")]
    [DataRow("Device", "Trends in Device/Features uses DeviceFeature in Device/Core")]
    [DataRow("Protocol", "ApiLimits in Protocol/Serial uses the namespace in Protocol/Security")]
    public void AReferenceToALaterFolderIsCaught(string project, string violation)
    {
        var order = LayerOrder.Read();
        order.Rows.Single(row => row.Name == project).Folders.Reverse();
        Assert.Contains(violation, order.Violations(Product.Value.References));
    }

    [TestMethod]
    public void AReferenceToALaterProjectIsCaught()
    {
        var order = LayerOrder.Read();
        order.Rows.Reverse();
        Assert.Contains(
            "PcapWriter in Captures/Files uses Dlpdu in Protocol/Air", order.Violations(Product.Value.References));
    }

    [TestMethod]
    public void AMissingOrSurplusEntryIsCaught()
    {
        var order = LayerOrder.Read();
        order.Rows.RemoveAll(row => row.Name == "Device.Serial");
        List<string> folders = order.Rows.Single(row => row.Name == "Gateway").Folders;
        folders.Remove("Host/Commands");
        folders.AddRange(["Attic", "Mesh"]);
        CollectionAssert.AreEquivalent(
            new[]
            {
                "Device.Serial is missing from the table", "Gateway/Host/Commands is missing from the table",
                "Gateway/Attic is in the table, but holds no code", "Gateway/Mesh is in the table twice",
            },
            order.Mismatches(Product.Value.Places));
    }

    [TestMethod]
    [DataRow(typeof(EventArgs))]
    [DataRow(typeof(Uri))]
    [DataRow(typeof(Version))]
    [DataRow(typeof(TimeoutException))]
    [DataRow(typeof(Guid))]
    [DataRow(typeof(TimeZoneInfo))]
    public void AUseIsFoundWhereverItStands(Type used)
    {
        using ModuleDefinition module = ModuleDefinition.ReadModule(typeof(Sample).Assembly.Location);
        Assert.Contains(used.FullName!, TypeUses.Of((TypeDefinition)module.LookupToken(typeof(Sample).MetadataToken)));
    }

    private sealed class Sample : EventArgs
    {
        public List<Uri[]> Nested { get; } = [];

        public static Func<object> Lambda(Version _) => () => Guid.NewGuid();

        public static int Caught()
        {
            try
            {
                return Array.Empty<TimeZoneInfo>().Length;
            }
            catch (TimeoutException)
            {
                return 0;
            }
        }
    }
}
