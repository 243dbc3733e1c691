using Mono.Cecil;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Firmware;

[TestClass]
public class NanoClrFitnessTests
{
    [TestMethod]
    [DataRow("Protocol")]
    [DataRow("Stack")]
    [DataRow("Client")]
    [DataRow("Device")]
    [DataRow("Device.Adapter")]
    [DataRow("Device.Blocks")]
    [DataRow("Device.Maker")]
    [DataRow("Device.Serial")]
    [DataRow("Device.Standalone")]
    [DataRow("Device.Testing")]
    [DataRow("Mote")]
    public void TheBoardBuildHoldsNothingThatNanoClrCannotRun(string library)
    {
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;
        string name = $"WirelessHart.{library}";
        using ModuleDefinition module = ModuleDefinition.ReadModule(
            Path.Combine(Repository.Root, "src", name, "bin", configuration, "netnano1.0", name + ".dll"));

        AssemblyNameReference outside =
            module.AssemblyReferences.Single(each => !each.Name.StartsWith("WirelessHart.", StringComparison.Ordinal));
        Assert.AreEqual("mscorlib 1.17.11.0", $"{outside.Name} {outside.Version}");
        Assert.AreEqual("", string.Join('\n', NanoClrRules.Violations(module.GetTypes())));
        foreach ((string table, int size) in NanoClrRules.Sizes(module))
        {
            Assert.IsLessThan(NanoClrRules.SizeLimit, size, $"{name} nears the 64 KB limit on {table}: split it.");
        }
    }

    [TestMethod]
    [DataRow(nameof(Unfit.GenericDelegate), "generic")]
    [DataRow(nameof(Unfit.GenericCall), "generic")]
    [DataRow(nameof(Unfit.Matrix), "multi-dimensional")]
    public void TheRulesCatchUnfitCode(string method, string fault)
    {
        using ModuleDefinition module = ModuleDefinition.ReadModule(typeof(Unfit).Assembly.Location);
        IEnumerable<string> found =
            NanoClrRules.Violations(module.GetTypes().Where(type => type.Name == nameof(Unfit)));
        Assert.Contains(line => line.Contains($"::{method}(") && line.Contains($": {fault}"), found);
    }

    [TestMethod]
    public void TheRulesCatchAnOversizedAssembly()
    {
        using ModuleDefinition module = ModuleDefinition.ReadModule(typeof(ModuleDefinition).Assembly.Location);
        Assert.IsGreaterThan(NanoClrRules.SizeLimit, NanoClrRules.Sizes(module)["bytecode"]);
    }

    private static class Unfit
    {
        public static int GenericDelegate(Func<int> source) => source();

        public static int GenericCall(byte[] bytes) => Array.IndexOf(bytes, (byte)1);

        public static int Matrix(int size) => new int[size, size].Length;
    }
}
