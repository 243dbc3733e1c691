using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("WirelessHart.Gateway")]
[assembly: InternalsVisibleTo("WirelessHart.Simulation")]
