using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("WirelessHart.Benchmarks")]
[assembly: InternalsVisibleTo("WirelessHart.Fuzz")]
[assembly: InternalsVisibleTo("WirelessHart.Handheld")]
[assembly: InternalsVisibleTo("WirelessHart.Nivis")]
[assembly: InternalsVisibleTo("WirelessHart.RecordedRun")]
[assembly: InternalsVisibleTo("WirelessHart.Simulation")]
[assembly: InternalsVisibleTo("WirelessHart.Soak")]
[assembly: InternalsVisibleTo("WirelessHart.Tests")]
[assembly: InternalsVisibleTo("whart")]
