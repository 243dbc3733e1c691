using System.CommandLine;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Spectre.Console;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway.Host;

namespace WirelessHart.Cli.Devices;

/// <summary><c>pull</c> and <c>push</c>: move a block between a device's port and a file.</summary>
internal static class BlockVerbs
{
    private const int MostBytes = 16 << 20;

    public static void AddTo(DeviceVerbs verbs)
    {
        Add(verbs, "pull", "Read a block from a device's port into a file", PlanPull);
        Add(verbs, "push", "Write a file to a device's port as a block", PlanPush);
    }

    // Runs a transfer, which is told how many bytes have crossed.
    private delegate void Transfer(int? length, Action<BlockMaster> move);

    private static void Add(DeviceVerbs verbs, string name, string description, Func<string, Func<Transfer, long>> plan)
    {
        Argument<string> tag = DeviceVerbs.Tag();
        Argument<int> port = new("PORT") { Description = "The device's port, such as 6 for its data log" };
        Argument<string> file = new("FILE");
        verbs.Add(new Command(name, description) { tag, port, file }, parsed =>
        {
            int number = parsed.GetValue(port) is >= 0 and <= byte.MaxValue and int given
                ? given
                : throw CommandException.BadInput("A port has a number from 0 to 255.");
            Func<Transfer, long> work = plan(parsed.GetRequiredValue(file));
            bool showsProgress = parsed.InvocationConfiguration.Error == Console.Error && !Console.IsErrorRedirected;
            return session =>
            {
                DeviceEntry device = session.Find(parsed.GetRequiredValue(tag));
                long bytes = work((length, move) => Run(session, device, number, showsProgress, length, move));
                session.Printer.Print(new JsonObject { ["bytes"] = bytes }, [("bytes", $"{bytes}")]);
            };
        });
    }

    // The file is replaced only by a whole block.
    private static Func<Transfer, long> PlanPull(string path)
    {
        if (path.Trim() == "" || Directory.Exists(path)
            || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw CommandException.BadInput($"'{path}' cannot be written. Name a file in a folder that exists.");
        }

        return transfer =>
        {
            var block = new MemoryStream();
            transfer(null, master => master.Pull(block));
            File.WriteAllBytes(path, block.ToArray());
            return block.Length;
        };
    }

    private static Func<Transfer, long> PlanPush(string path)
    {
        byte[] block = !File.Exists(path) ? throw CommandException.BadInput($"There is no file '{path}'.")
            : new FileInfo(path).Length > MostBytes ? throw CommandException.BadInput("A block has at most 16 MB.")
            : File.ReadAllBytes(path);
        return transfer =>
        {
            transfer(block.Length, master => master.Push(block));
            return block.Length;
        };
    }

    private static void Run(
        DeviceSession session, DeviceEntry device, int port, bool showsProgress, int? length, Action<BlockMaster> move)
    {
        void Move(Action<int> progress) => move(
            new BlockMaster(
                (number, data) => session.Access.Send(device, number, data), port,
                RandomNumberGenerator.GetInt32(0x10000))
            {
                Progress = bytes => progress(bytes <= MostBytes ? bytes : throw new IOException("it has over 16 MB")),
            });

        try
        {
            if (!showsProgress)
            {
                Move(_ => { });
                return;
            }

            // A device does not say how long its block is.
            AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) }).Progress()
                .AutoClear(true).Columns(new ProgressBarColumn(), new TaskDescriptionColumn(), new ElapsedTimeColumn())
                .Start(bar =>
                {
                    ProgressTask task = bar.AddTask("opening", maxValue: length + 1 ?? MostBytes + 1);
                    task.IsIndeterminate = length == null;
                    Move(bytes => (task.Value, task.Description) = (bytes, $"{bytes} bytes"));
                });
        }
        catch (IOException problem)
        {
            throw CommandException.Failed($"The transfer with {device.Name} failed: {problem.Message}.");
        }
    }
}
