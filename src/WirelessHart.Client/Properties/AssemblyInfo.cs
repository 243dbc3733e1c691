using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("WirelessHart.Device.Serial")]
