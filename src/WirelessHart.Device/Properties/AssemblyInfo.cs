using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("NFUnitTest")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Adapter")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Blocks")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Maker")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Serial")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Standalone")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Testing")]
[assembly: InternalsVisibleTo("WirelessHart.Fuzz")]
[assembly: InternalsVisibleTo("WirelessHart.Gateway")]
[assembly: InternalsVisibleTo("WirelessHart.Nivis")]
[assembly: InternalsVisibleTo("WirelessHart.Simulation")]
[assembly: InternalsVisibleTo("WirelessHart.Tests")]
