using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("WirelessHart.Captures")]
[assembly: InternalsVisibleTo("whart")]
