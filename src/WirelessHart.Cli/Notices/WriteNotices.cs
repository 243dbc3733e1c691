// MSBuild compiles this task against .NET Standard 2.0 while it packs. It is no part of the program.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Build.Framework;

/// <summary>Gathers the licences of the packages from which files are bundled. Fails if one has none.</summary>
public sealed class WriteNotices : Microsoft.Build.Utilities.Task
{
    private readonly List<(string Package, string Text)> _notices = [];

    /// <summary>The files taken from NuGet packages, as ResolvePackageAssets lists them.</summary>
    public ITaskItem[] NuGetFiles { get; set; } = [];

    /// <summary>The files taken from npm packages, each with the metadata <c>Package</c>.</summary>
    public ITaskItem[] NpmFiles { get; set; } = [];

    [Required]
    public string NpmFolder { get; set; }

    /// <summary>A folder with a text for each licence expression, such as <c>MIT.txt</c>.</summary>
    [Required]
    public string StandardTexts { get; set; }

    [Required]
    public string Destination { get; set; }

    public override bool Execute()
    {
        foreach (string folder in NuGetFiles.Select(PackageFolder).Distinct())
        {
            ReadNuGetPackage(folder);
        }

        foreach (IGrouping<string, ITaskItem> package in NpmFiles.GroupBy(file => file.GetMetadata("Package")))
        {
            ReadNpmPackage(package.Key, package.Select(file => file.ItemSpec));
        }

        // Many packages share a text. The long ones go last, where they hide nothing.
        string rule = new('=', 80);
        IEnumerable<string> sections = _notices
            .GroupBy(notice => notice.Text.Replace("\r\n", "\n").Trim(), notice => notice.Package)
            .OrderBy(packages => packages.Key.Length)
            .Select(packages => $"\n{rule}\n{string.Join("\n", packages)}\n{rule}\n\n{packages.Key}\n");
        File.WriteAllText(Destination, "whart bundles these libraries, under these terms.\n" + string.Concat(sections));
        return !Log.HasLoggedErrors;
    }

    private static string PackageFolder(ITaskItem file) =>
        file.ItemSpec.Substring(0, file.ItemSpec.Length - file.GetMetadata("PathInPackage").Length);

    private static IEnumerable<string> FilesNamed(string folder, string pattern) => Directory.GetFiles(folder)
        .Where(path => Regex.IsMatch(Path.GetFileName(path), pattern + @"(\.txt|\.md)?$", RegexOptions.IgnoreCase))
        .OrderBy(path => path, StringComparer.Ordinal);

    private void ReadNuGetPackage(string folder)
    {
        XElement nuspec = XElement.Load(Directory.GetFiles(folder, "*.nuspec").Single());
        XElement Field(string name) => nuspec.Descendants(nuspec.Name.Namespace + name).FirstOrDefault();

        string package = $"{Field("id").Value} {Field("version").Value}";
        XElement licence = Field("license");
        string standard = Path.Combine(StandardTexts, $"{licence?.Value}.txt");
        string own = licence?.Attribute("type").Value == "file" ? Path.Combine(folder, licence.Value) : null;
        if (!AddCarriedTexts(package, folder, own))
        {
            if (File.Exists(standard))
            {
                string holders = Regex.Replace((Field("copyright") ?? Field("authors")).Value, "^Copyright ", "");
                _notices.Add((package, $"{licence.Value}\n\nCopyright {holders}\n\n{File.ReadAllText(standard)}"));
            }
            else
            {
                Log.LogError($"{package} carries no licence, and {StandardTexts} has no text for '{licence?.Value}'.");
            }
        }
    }

    private void ReadNpmPackage(string name, IEnumerable<string> files)
    {
        string folder = Path.Combine(NpmFolder, name);
        Match version = Regex.Match(File.ReadAllText(Path.Combine(folder, "package.json")), @"""version"": *""(.*?)""");
        string package = $"{name} {version.Groups[1].Value}";
        if (!AddCarriedTexts(package, folder, null))
        {
            Log.LogError($"{package} carries no licence.");
        }

        // A minified script credits the code that it took from others in comments that begin with an exclamation mark.
        string[] credits = files.SelectMany(path => Regex.Matches(File.ReadAllText(path), @"(?s)/\*!(.*?)\*/")
            .Cast<Match>().Select(comment => comment.Groups[1].Value.Trim()))
            .Where(comment => comment.IndexOf("copyright", StringComparison.OrdinalIgnoreCase) >= 0).ToArray();
        if (credits.Length > 0)
        {
            _notices.Add((package, string.Join("\n\n", credits)));
        }
    }

    /// <summary>Adds a package's own licence files and notices, and says whether there was a licence.</summary>
    private bool AddCarriedTexts(string package, string folder, string declared)
    {
        string[] licences = declared != null ? [declared] : [.. FilesNamed(folder, "^licen[cs]e")];
        IEnumerable<string> paths = licences.Concat(FilesNamed(folder, "notices?"));
        _notices.AddRange(paths.Select(path => (package, File.ReadAllText(path))));
        return licences.Length > 0;
    }
}
