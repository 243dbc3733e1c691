using WirelessHart.Captures.Files;
using WirelessHart.Nivis;

if (args is not [var name, var seedText, var capture] || !Cases.ByName.TryGetValue(name, out Action<LiveNetwork>? run)
    || !int.TryParse(seedText, out int seed))
{
    Console.Error.WriteLine($"Give a case ({string.Join(", ", Cases.ByName.Keys)}), a seed and a capture file.");
    Console.Error.WriteLine("tests/run-with-nivis does so, once it has started Nivis.");
    return 2;
}

using var network = new LiveNetwork(seed);
using var pcap = new PcapWriter(new FileStream(capture, FileMode.Create, FileAccess.Write, FileShare.Read));
network.Air.FrameStarted += frame => frame.WriteTo(pcap);
try
{
    run(network);
    network.Note("Passed.");
    return 0;
}
catch (CaseFailedException failure)
{
    network.Note($"Failed. {failure.Message}");
    return 1;
}
