using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("NFUnitTest")]
[assembly: InternalsVisibleTo("WirelessHart.Device.Standalone")]
[assembly: InternalsVisibleTo("WirelessHart.Fuzz")]
[assembly: InternalsVisibleTo("WirelessHart.Tests")]
