using System.Xml.Linq;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Firmware;

/// <summary>Nothing generates the .nuspec files, so these tests hold them to their projects.</summary>
[TestClass]
public sealed class BoardPackageTests
{
    private static readonly string Sources = Path.Combine(Repository.Root, "src");

    public static IEnumerable<string> BoardLibraries => Directory.GetDirectories(Sources, "WirelessHart.*")
        .SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
        .Where(project => File.ReadAllText(project).Contains("Firmware.props", StringComparison.Ordinal))
        .Select(project => Path.GetFileNameWithoutExtension(project));

    [TestMethod]
    [DynamicData(nameof(BoardLibraries))]
    public void APackageDependsOnWhatItsProjectReferences(string library)
    {
        string folder = Path.Combine(Sources, "nanoFramework", library);
        IEnumerable<string> siblings = Elements(Path.Combine(folder, $"{library}.nfproj"), "ProjectReference")
            .Select(reference => $"{reference.Attribute("Include")!.Value.Split('\\')[1]}.nanoFramework [$version$]");
        string[] referenced = [.. siblings, .. Packages(Path.Combine(folder, "packages.config"), "package")];
        CollectionAssert.AreEquivalent(referenced, Packages(Path.Combine(folder, $"{library}.nuspec"), "dependency"));
    }

    private static string[] Packages(string path, string name) =>
        [.. Elements(path, name).Select(item => $"{item.Attribute("id")?.Value} {item.Attribute("version")?.Value}")];

    private static IEnumerable<XElement> Elements(string path, string name) =>
        XDocument.Load(path).Descendants().Where(element => element.Name.LocalName == name);
}
