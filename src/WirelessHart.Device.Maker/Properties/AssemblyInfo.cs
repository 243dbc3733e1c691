using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("WirelessHart.Device.Testing")]
