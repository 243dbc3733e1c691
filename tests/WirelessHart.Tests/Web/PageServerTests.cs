using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using WirelessHart.Cli.Web;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Web;

[TestClass]
public sealed class PageServerTests
{
    /// <summary>Runs <c>whart serve</c> with a page on a free loopback port.</summary>
    internal static Task ServeAsync(string[] args, Func<Uri, Task> visit) => WhartServer.VisitAsync(
        ["serve", .. args, "--http", "0"],
        error => visit(new Uri(Regex.Match(error, @"page is at (http://127\.0\.0\.1:\d+/)").Groups[1].Value)));

    [TestMethod]
    public Task ThePageIsReadOnlyAndOnlyForItsOwnHost() => ServeAsync(["--network-id", "77"], async url =>
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = url };
        async Task<int> StatusAsync(string path, HttpMethod? method = null, string? host = null)
        {
            using var request = new HttpRequestMessage(method ?? HttpMethod.Get, path) { Headers = { Host = host } };
            using HttpResponseMessage response = await client.SendAsync(request);
            Assert.StartsWith("default-src 'self'", response.Headers.GetValues("Content-Security-Policy").Single());
            return (int)response.StatusCode;
        }

        Assert.AreEqual(200, await StatusAsync("/"));
        Assert.AreEqual(200, await StatusAsync("/main.js", HttpMethod.Head, "localhost:8000"));
        Assert.AreEqual(403, await StatusAsync("/api/network", host: "plant.example"));
        Assert.AreEqual(405, await StatusAsync("/api/network", HttpMethod.Post));
        Assert.AreEqual(404, await StatusAsync("/..%2fwhart.dll"));
        Assert.AreEqual(400, await StatusAsync("/api/network?device=mote-1"));

        string[] answers = await Task.WhenAll(
            Enumerable.Range(0, 8).Select(_ => client.GetStringAsync("/api/network")));
        Assert.IsTrue(answers.All(json => (int?)JsonNode.Parse(json)?["networkId"] == 77));
        WhartRun.Of("serve", "--http", $"{url.Port}").AssertBadInput("Choose another port");
    });

    [TestMethod]
    [DataRow("127.0.0.1", "127.0.0.1", true)]
    [DataRow("LOCALHOST", "::1", true)]
    [DataRow("[::1]", "::1", true)]
    [DataRow("192.0.2.7", "::ffff:192.0.2.7", true)]
    [DataRow("192.0.2.8", "192.0.2.7", false)]
    [DataRow("plant.example", "192.0.2.7", false)]
    [DataRow("localhost.plant.example", "127.0.0.1", false)]
    [DataRow("127.0.0.1.plant.example", "127.0.0.1", false)]
    [DataRow("", "127.0.0.1", false)]
    public void AHostHeaderMustNameThisComputer(string host, string reachedAt, bool own) =>
        Assert.AreEqual(own, PageServer.IsOwnHost(host, IPAddress.Parse(reachedAt)));

    [TestMethod]
    public void BadOptionsAreExplained()
    {
        WhartRun.Of("serve", "--http", "70000").AssertBadInput("0 to 65535");
        WhartRun.Of("serve", "--http-address", "127.0.0.1").AssertBadInput("needs --http");
        WhartRun.Of("serve", "--http-address", "0").AssertBadInput("needs an IP address");
    }

    [TestMethod]
    public async Task AQuestionIsAnsweredWhereItIsPostedAndItsFaultStaysWithTheAsker()
    {
        List<Action> posted = [];
        using var thread = new GatewayThread(posted.Add);
        Task<int> first = thread.AskAsync<int>(() => throw new InvalidOperationException(), CancellationToken.None);
        using var cancel = new CancellationTokenSource();
        Task<int> second = thread.AskAsync(() => 2, cancel.Token);
        Assert.IsFalse(first.IsCompleted);
        Assert.HasCount(1, posted);

        await cancel.CancelAsync();
        await Assert.ThrowsAsync<OperationCanceledException>(() => second);
        posted.Single()();
        await Assert.ThrowsExactlyAsync<InvalidOperationException>(() => first);
    }
}
