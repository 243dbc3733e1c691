using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("WirelessHart.Stack")]
[assembly: InternalsVisibleTo("WirelessHart.Device")]
[assembly: InternalsVisibleTo("WirelessHart.Client")]
[assembly: InternalsVisibleTo("WirelessHart.Mote")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Serial")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Standalone")]
[assembly: InternalsVisibleTo("WirelessHart.Gateway")]
[assembly: InternalsVisibleTo("WirelessHart.Simulation")]
[assembly: InternalsVisibleTo("whart")]
[assembly: InternalsVisibleTo("WirelessHart.Tests")]
[assembly: InternalsVisibleTo("WirelessHart.RecordedRun")]
[assembly: InternalsVisibleTo("NFUnitTest")]
