using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("NFUnitTest")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Standalone")]
[assembly: InternalsVisibleTo("WirelessHart.Fuzz")]
[assembly: InternalsVisibleTo("WirelessHart.Gateway")]
[assembly: InternalsVisibleTo("WirelessHart.Handheld")]
[assembly: InternalsVisibleTo("WirelessHart.Mote")]
[assembly: InternalsVisibleTo("WirelessHart.Nivis")]
[assembly: InternalsVisibleTo("WirelessHart.Simulation")]
[assembly: InternalsVisibleTo("WirelessHart.Tests")]
