using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("WirelessHart.Simulation")]
[assembly: InternalsVisibleTo("WirelessHart.Tests")]
[assembly: InternalsVisibleTo("whart")]
