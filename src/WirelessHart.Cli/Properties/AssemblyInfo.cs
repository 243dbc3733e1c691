using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("WirelessHart.Tests")]
