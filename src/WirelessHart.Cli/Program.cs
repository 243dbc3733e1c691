using WirelessHart.Cli;

return await Whart.RunAsync(args, Console.Out, Console.Error);
