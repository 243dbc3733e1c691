using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Mono.Cecil;
using TypeDefinition = Mono.Cecil.TypeDefinition;

namespace WirelessHart.Tests.Architecture;

/// <summary>
/// Finds the files of a type in an assembly's portable PDB. Its namespace would not tell, since a public type keeps
/// that when it moves.
/// </summary>
internal sealed class SourceFiles(string assembly) : IDisposable
{
    // The record in which the compiler lists the files of a type that has no code, such as an enumeration.
    private static readonly Guid TypeDefinitionDocuments = new("932E74BC-DBA9-4478-8D46-0F32A7BAB3D3");

    private readonly MetadataReaderProvider _pdb =
        MetadataReaderProvider.FromPortablePdbStream(File.OpenRead(Path.ChangeExtension(assembly, ".pdb")));

    private MetadataReader Reader => _pdb.GetMetadataReader();

    public IEnumerable<string> Of(TypeDefinition type) => Documents(type).Where(document => !document.IsNil).Distinct()
        .Select(document => Reader.GetString(Reader.GetDocument(document).Name).Replace('\\', '/'));

    public void Dispose() => _pdb.Dispose();

    private static int RowOf(IMetadataTokenProvider member) => (int)member.MetadataToken.RID;

    private List<DocumentHandle> Documents(TypeDefinition type)
    {
        List<DocumentHandle> documents =
        [
            .. type.Methods.Select(method => MetadataTokens.MethodDefinitionHandle(RowOf(method)))
                .Select(method => Reader.GetMethodDebugInformation(method).Document),
            .. type.NestedTypes.SelectMany(Documents),
        ];
        foreach (var record in Reader.GetCustomDebugInformation(MetadataTokens.TypeDefinitionHandle(RowOf(type)))
            .Select(Reader.GetCustomDebugInformation)
            .Where(record => Reader.GetGuid(record.Kind) == TypeDefinitionDocuments))
        {
            for (BlobReader rows = Reader.GetBlobReader(record.Value); rows.RemainingBytes > 0;)
            {
                documents.Add(MetadataTokens.DocumentHandle(rows.ReadCompressedInteger()));
            }
        }

        return documents;
    }
}
