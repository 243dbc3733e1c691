namespace WirelessHart.Tests.Support;

/// <summary>Finds the checkout, and the recorded traffic that lies beside it.</summary>
internal static class Repository
{
    public static readonly string Root = FindRoot();

    /// <summary>
    /// The path of a file in <c>../shared/vectors</c>, or in the folder that WHART_VECTORS names. The captures belong
    /// to others and are not part of the project, so a test that lacks one is skipped.
    /// </summary>
    public static string Vector(string name)
    {
        string folder = Environment.GetEnvironmentVariable("WHART_VECTORS")
            ?? Path.Combine(Root, "..", "shared", "vectors");
        string path = Path.GetFullPath(Path.Combine(folder, name));
        return File.Exists(path) ? path : throw Missing.Recording(path);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "WirelessHart.Mote.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run only inside a checkout.");
        }

        return folder.FullName;
    }
}
