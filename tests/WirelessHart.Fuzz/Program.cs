using SharpFuzz;
using WirelessHart.Fuzz;

switch (args)
{
    case ["seed", var name, var folder] when FuzzTarget.Named(name) is { } target:
        foreach ((int index, byte[] seed) in target.Seeds().Index())
        {
            File.WriteAllBytes(Path.Combine(folder, $"seed-{index}"), seed);
        }

        return 0;
    case ["replay", var name, .. var files] when FuzzTarget.Named(name) is { } target:
        Array.ForEach(files, file => target.Run(File.ReadAllBytes(file)));
        return 0;
    case ["fuzz", var name] when FuzzTarget.Named(name) is { } target:
        // Out of process, so that fuzzing goes on after a hang or a stack overflow.
        Fuzzer.OutOfProcess.Run((Stream stream) =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            target.Run(input.ToArray());
        });
        return 0;
    default:
        Console.Error.WriteLine("Give replay TARGET FILE..., where the target is wire, files, live or host.");
        return 2;
}
