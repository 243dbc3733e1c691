using WirelessHart.Device.Values;
using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>Makes requests for the standard commands that suit whatever instrument is under test.</summary>
internal static class ExampleRequests
{
    /// <summary>
    /// Reads words of hex digits, which *n repeats. A letter stands for something of the instrument's: U and V for the
    /// PV's units and value, R for its limits as a reversed range, T and L for the tags, and I for its last input.
    /// </summary>
    public static byte[] Parse(string example, TestHost host)
    {
        var request = new ByteWriter(Packets.MostPayload);
        foreach (string word in example.Split(' '))
        {
            if (word.Length == 1)
            {
                AppendOwn(word[0], host, request);
                continue;
            }

            int star = word.IndexOf('*'), digits = star < 0 ? word.Length : star;
            for (int turns = star < 0 ? 1 : int.Parse(word.Substring(star + 1)); turns > 0; turns--)
            {
                for (int at = 0; at < digits; at += 2)
                {
                    request.Byte((Digit(word[at]) << 4) | Digit(word[at + 1]));
                }
            }
        }

        return request.ToArray();
    }

    /// <summary>Brings about the state that a command needs: a fixed output to trim, or a simulation.</summary>
    public static void Prepare(int command, TestHost host)
    {
        if (command is 45 or 46 or 67 or 68)
        {
            host.Ask(40, new ByteWriter(4).Real(command is 45 or 67 ? 4 : 20).Buffer);
        }
        else if (command == 527)
        {
            host.Ask(526, [1]);
        }
    }

    private static int Digit(char digit) => digit <= '9' ? digit - '0' : digit - 'A' + 10;

    // An answer starts with its response code.
    private static void AppendOwn(char letter, TestHost host, ByteWriter request)
    {
        if (letter == 'I')
        {
            int code = host.Variables.Length - 1;
            while (code > 0 && !host.Variables[code].IsInput)
            {
                code--;
            }

            request.Byte(code);
        }
        else if (letter == 'R')
        {
            byte[] limits = host.Ask(14, []);
            request.Byte(limits[4]).Copy(limits, 9, 4).Copy(limits, 5, 4);
        }
        else
        {
            byte[] answer = host.Ask(letter == 'T' ? 13 : letter == 'L' ? 20 : 1, []);
            request.Copy(answer, letter == 'V' ? 2 : 1, letter switch { 'T' => 6, 'L' => 32, 'V' => 4, _ => 1 });
        }
    }
}
