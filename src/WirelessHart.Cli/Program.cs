using System.CommandLine;

return new RootCommand("A WirelessHART bench.").Parse(args).Invoke();
