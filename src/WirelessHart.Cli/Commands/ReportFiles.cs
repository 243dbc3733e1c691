using System.CommandLine;
using WirelessHart.Cli.Reports;
using WirelessHart.Cli.Usage;
using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Cli.Commands;

/// <summary>The options with which <c>whart sim</c> writes its report to files.</summary>
internal sealed class ReportFiles
{
    private const string Mend = "Name a file that can be written, in a folder that exists.";

    private readonly Option<string?> _csv = SharedOptions.Path(
        "--csv", "FILE", "Write the table of devices for a spreadsheet");

    private readonly Option<string?> _html = SharedOptions.Path(
        "--html", "FILE", "Write the report with a site map, as one HTML file");

    private readonly Option<string?> _list = SharedOptions.Path(
        "--save-list", "FILE", "Write the plant as a device list, with any proposed repeaters");

    public ReportFiles(Command command) => Array.ForEach(Options, command.Add);

    private Option<string?>[] Options => [_csv, _html, _list];

    /// <summary>Refuses, before a long run, a file that could not be written or that has another use.</summary>
    public void Check(ParseResult parsed, IEnumerable<string> otherFiles)
    {
        List<string> used = [.. otherFiles];
        foreach (Option<string?> option in Options)
        {
            if (parsed.GetValue(option) is not { } path)
            {
                continue;
            }

            if (used.Exists(other => SharedOptions.IsSamePath(other, path)))
            {
                throw CommandException.BadInput($"{option.Name} would overwrite {path}. Name another file.");
            }

            used.Add(path);
            FileOptions cleanUp = Path.Exists(path) ? FileOptions.None : FileOptions.DeleteOnClose;
            SharedOptions.Open(option, Mend, () => File.OpenHandle(
                path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, cleanUp)).Dispose();
        }
    }

    public void Write(ParseResult parsed, Study study, Proposal? proposal, string plant)
    {
        void Save(Option<string?> option, Func<byte[]> content)
        {
            if (parsed.GetValue(option) is { } path)
            {
                File.WriteAllBytes(path, content());
            }
        }

        Save(_csv, () => ReportData.Csv(study));
        Save(_html, () => ReportPage.Write(study, proposal, plant));
        Save(_list, () => DeviceList.Write(study.Scenario with
        {
            Devices = [.. study.Worst.AccessPoints, .. study.Worst.Devices.Select(device => device.Plan)],
        }));
    }
}
