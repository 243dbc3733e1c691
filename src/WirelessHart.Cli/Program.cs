using System.Text;
using WirelessHart.Cli;

// On Windows the console's code page would garble tags and units. It belongs to the shell, so it is put back.
Encoding found = Console.OutputEncoding;
Use(new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
int code = await Whart.RunAsync(args, Console.Out, Console.Error);
Use(found);
return code;

static void Use(Encoding encoding)
{
    try
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = encoding;
        }
    }
    catch (IOException)
    {
        // A service has no console.
    }
}
