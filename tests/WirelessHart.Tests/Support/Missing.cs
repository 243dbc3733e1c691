using System.Collections.Concurrent;

namespace WirelessHart.Tests.Support;

/// <summary>Makes the exception that skips a test, which says what is missing and where it is published.</summary>
[TestClass]
public static class Missing
{
    private static readonly ConcurrentDictionary<string, bool> Reasons = new();

    public static AssertInconclusiveException Program(string name) =>
        Because($"{name} is not installed. It is published {SourceOfProgram(name)}.");

    public static AssertInconclusiveException Recording(string path) => Because(
        $"{path} is absent; WHART_VECTORS names another folder. {SourceOfRecording(Path.GetFileName(path))}");

    public static AssertInconclusiveException Because(string reason)
    {
        Reasons[reason] = true;
        return new AssertInconclusiveException(reason);
    }

    /// <summary>Prints each reason once, because <c>dotnet test</c> shows only the name of a skipped test.</summary>
    [AssemblyCleanup]
    public static void PrintReasons(TestContext context)
    {
        foreach (string reason in Reasons.Keys.Order(StringComparer.Ordinal))
        {
            context.DisplayMessage(MessageLevel.Warning, $"Tests were skipped: {reason}");
        }
    }

    private static string SourceOfProgram(string name) => Path.GetFileName(name) switch
    {
        "tshark" => "at https://www.wireshark.org, and in Debian's package tshark",
        "openssl" => "at https://www.openssl.org, and in Debian's package openssl",
        "mosquitto" or "mosquitto_passwd" or "mosquitto_sub" =>
            "at https://mosquitto.org, and in Debian's packages mosquitto and mosquitto-clients",
        "unshare" => "for Linux alone, in Debian's package util-linux",
        _ => throw new ArgumentException($"Add where {name} is published.", nameof(name)),
    };

    private static string SourceOfRecording(string name) => name switch
    {
        "smartmesh-two-motes.pcap" =>
            "It is published at https://github.com/whad-team/whad-client, on the branch wireless_hart, as "
            + "whad/ressources/pcaps/wireless_hart_capture_channel_11_41424344414243444142434441424344_2nodes.pcap.",
        "hart-ip-gateway.pcapng" =>
            "It is published at https://github.com/ITI/ICS-Security-Tools as pcaps/hart/hart_ip.pcap.",
        "air-frames.json" =>
            "The file itself is not published. It lists frames from the captures at "
            + "https://github.com/whad-team/whad-client and https://github.com/reidmefirst/WirelessHART-Parser.",
        "serial-requests.json" =>
            "The file itself is not published. It lists the bytes that are sent by the libraries at "
            + "https://github.com/dustcloud/sm_clib and https://github.com/dustcloud/smartmeshsdk.",
        "nivis-four-motes.pcap" =>
            "The file itself is not published. It records four simulated motes that join the network manager at "
            + "https://github.com/irares/WirelessHart-Gateway.",
        _ => throw new ArgumentException($"Add where {name} is published.", nameof(name)),
    };
}
