using System.Text.RegularExpressions;

namespace WirelessHart.Tests.Support;

/// <summary>Runs <c>whart serve</c> for the length of a visit to its idle mote's TCP port.</summary>
internal static class ServedMote
{
    public static Task VisitAsync(Action<int> visit, params string[] options) => WhartServer.VisitAsync(
        ["serve", "--motes", "1", "--serial-tcp", "0", .. options],
        error => Task.Run(() =>
            visit(int.Parse(Regex.Match(error, @"127\.0\.0\.1:(\d+)").Groups[1].Value, provider: null))));
}
