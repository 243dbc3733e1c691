namespace WirelessHart.Cli.Web;

/// <summary>The page's files, which Libraries.targets embeds in the program.</summary>
internal static class PageFiles
{
    public static bool HasLibraries => Find("/lib/cytoscape.js") != null;

    public static (string Type, byte[] Content)? Find(string path)
    {
        path = path == "/" ? "/index.html" : path;
        using Stream? stream = typeof(PageFiles).Assembly.GetManifestResourceStream($"page{path}");
        if (stream == null)
        {
            return null;
        }

        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        string type = Path.GetExtension(path) switch
        {
            ".html" => "text/html",
            ".css" => "text/css",
            ".js" => "text/javascript",
            ".svg" => "image/svg+xml",
            _ => "text/plain",
        };
        return ($"{type}; charset=utf-8", content);
    }
}
