using Mono.Cecil;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Architecture;

/// <summary>A folder of a project. A folder inside another is a place of its own.</summary>
internal sealed record Place(string Project, string Folder)
{
    public const string Top = ".";

    public override string ToString() => Folder == Top ? Project : $"{Project}/{Folder}";
}

/// <summary>A type's use of another type, or of a namespace.</summary>
internal sealed record Reference(Place From, string User, Place To, string Used)
{
    public override string ToString() => $"{User} in {From} uses {Used} in {To}";
}

/// <summary>The places that hold the code of the projects in <c>src</c>, and the references between them.</summary>
internal sealed class CompiledProduct
{
    private const string Prefix = "WirelessHart.";

    private static readonly string Sources = Path.Combine(Repository.Root, "src");

    private readonly Dictionary<string, CompiledType> _types = [];

    public CompiledProduct()
    {
        foreach (string folder in Directory.GetDirectories(Sources, Prefix + "*"))
        {
            Read(Path.GetFileName(folder)[Prefix.Length..]);
        }

        Places = [.. _types.Values.Select(type => type.Place).Distinct()];
        References = [.. _types.Values.SelectMany(type => Uses(type).Concat(Imports(type)))];
    }

    public List<Place> Places { get; }

    public List<Reference> References { get; }

    private void Read(string project)
    {
        string name = project == "Cli" ? "whart" : Prefix + project;
        string assembly = Path.Combine(AppContext.BaseDirectory, name + ".dll");
        string root = $"/src/{Prefix}{project}/";
        using var files = new SourceFiles(assembly);
        using ModuleDefinition module = ModuleDefinition.ReadModule(assembly);
        foreach (TypeDefinition type in module.Types.Where(type => !type.Name.StartsWith('<')))
        {
            // A type that the compiler adds has no file, or one under obj.
            List<string> own = [.. files.Of(type).Where(file => file.Contains(root))
                .Select(file => file[(file.LastIndexOf(root, StringComparison.Ordinal) + root.Length)..])
                .Where(file => !file.StartsWith("obj/", StringComparison.Ordinal))];
            if (own.Count > 0)
            {
                string folder = own.Select(file => file.Contains('/') ? file[..file.LastIndexOf('/')] : Place.Top)
                    .Distinct().Single();
                _types[type.FullName] = new(type.Name, new Place(project, folder), own, [.. TypeUses.Of(type)]);
            }
            else if (type.Namespace.StartsWith(Prefix, StringComparison.Ordinal))
            {
                throw new InvalidDataException($"The symbols of {assembly} name no file for {type.FullName}.");
            }
        }
    }

    private IEnumerable<Reference> Uses(CompiledType type) => type.Uses
        .Select(name => _types.GetValueOrDefault(name)).OfType<CompiledType>()
        .Select(used => new Reference(type.Place, type.Name, used.Place, used.Name));

    // Counts each using directive that names a folder, since the use of a constant leaves no trace in an assembly.
    private IEnumerable<Reference> Imports(CompiledType type)
    {
        string root = Path.Combine(Sources, Prefix + type.Place.Project);
        HashSet<string> lines = [.. type.Files.SelectMany(file => File.ReadLines(Path.Combine(root, file)))];
        return Places.Where(place => lines.Contains($"using {Prefix}{place.ToString().Replace('/', '.')};"))
            .Select(place => new Reference(type.Place, type.Name, place, "the namespace"));
    }

    private sealed record CompiledType(string Name, Place Place, List<string> Files, List<string> Uses);
}
