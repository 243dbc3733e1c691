using System;
using System.IO;
using WirelessHart.RecordedRun;

// Writes the tape as the source of the Recording class for nanoCLR, which has no files to read it from.
if (args is not [string path])
{
    Console.Error.WriteLine("Name the C# file to write.");
    return 2;
}

string source = $$"""
    namespace WirelessHart.RecordedRun;

    public static class Recording
    {
        public static byte[] Load() => [{{string.Join(',', Recording.Load())}}];
    }
    """;
if (!File.Exists(path) || File.ReadAllText(path) != source)
{
    File.WriteAllText(path, source);
}

return 0;
