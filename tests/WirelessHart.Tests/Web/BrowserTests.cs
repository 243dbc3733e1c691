using PuppeteerSharp;

namespace WirelessHart.Tests.Web;

[TestClass]
public sealed class BrowserTests : IDisposable
{
    private const string Markup = "<img src=x onerror=alert(1)>&lt;";

    // One mote is switched off once it has had time to join, and one is out of reach.
    private const string Plant = $"""
        [[access-point]]
        name = "control room"
        position = [0, 0]

        [[mote]]
        name = "{Markup}"
        position = [8, 0]

        [[mote]]
        name = "Förderpumpe"
        position = [0, 8]

        [[mote]]
        name = "TT-3"
        position = [-8, 0]

        [[mote]]
        name = "Flare 50 %"
        position = [0, 900]

        [[fault]]
        kind = "mote-off"
        device = "TT-3"
        at = 200
        """;

    private readonly string _scenario = Path.GetTempFileName();

    public void Dispose() => File.Delete(_scenario);

    [TestMethod]
    public async Task ThePageShowsALiveNetwork()
    {
        await using Chromium chromium = await Chromium.StartAsync();
        await File.WriteAllTextAsync(_scenario, Plant);
        await PageServerTests.ServeAsync([_scenario, "--speed", "200"], async url =>
        {
            await chromium.Page.GoToAsync($"{url}");
            await chromium.WaitForAsync("#alarms", "Lost");
            await SeeTheNetworkAsync(chromium);
            await LookIntoAMoteAsync(chromium);
            await ArrangeACrowdAsync(chromium);
            await UseAPhoneAsync(chromium);
            Assert.IsEmpty(chromium.Errors, string.Join('\n', chromium.Errors));
            Assert.IsEmpty(chromium.Requests.Where(request => !url.IsBaseOf(new Uri(request))));
        });
        await chromium.WaitForAsync("#status", "No answer");
    }

    private static async Task SeeTheNetworkAsync(Chromium chromium)
    {
        Assert.Contains("2 of 4", await chromium.TextsAsync("#figures dd"));
        CollectionAssert.AreEqual(new[] { "TT-3", "Flare 50 %" }, await chromium.TextsAsync("#alarms .error .name"));
        Assert.Contains("Fewer than three neighbours", await chromium.TextsAsync("#alarms .warning strong"));
        CollectionAssert.AreEqual(
            new[] { "Flare 50 %", "TT-3", Markup, "control room", "Förderpumpe" },
            await chromium.TextsAsync("#devices .name"));
        Assert.IsEmpty(await chromium.TextsAsync("#columns img"));

        // The pointer goes along the schedule's first channel offset, until it comes to one of the mote's cells.
        BoundingBox grid = await (await chromium.Page.QuerySelectorAsync("#schedule")).BoundingBoxAsync();
        for (int x = 0; !(await chromium.TextsAsync("#cell"))[0].Contains(Markup); x += 3)
        {
            Assert.IsLessThan(grid.Width, x);
            await chromium.Page.Mouse.MoveAsync(grid.X + x, grid.Y + 4);
        }

        Assert.IsGreaterThan(10, await chromium.ColoursAsync("#mesh canvas"));
        Assert.IsGreaterThan(10, await chromium.ColoursAsync("#latency-chart canvas"));
    }

    private static async Task LookIntoAMoteAsync(Chromium chromium)
    {
        IPage page = chromium.Page;
        await page.TypeAsync("#filter", "ONERROR");
        CollectionAssert.AreEqual(new[] { Markup }, await chromium.TextsAsync("#devices .name"));
        await page.ClickAsync("#devices .name");
        await chromium.WaitForAsync("#detail-name", Markup);
        Assert.HasCount(6, await chromium.TextsAsync(".steps .done"));
        Assert.EndsWith("°C", (await chromium.TextsAsync("#variables dd"))[0]);
        Assert.Contains("control room", await chromium.TextsAsync("#neighbors .name"));
        Assert.IsEmpty(await chromium.TextsAsync("#columns img"));

        foreach (string scheme in new[] { "light", "dark" })
        {
            await page.EmulateMediaFeaturesAsync(
                [new() { MediaFeature = MediaFeature.PrefersColorScheme, Value = scheme }]);
            int red = await page.EvaluateExpressionAsync<int>(
                "parseInt(getComputedStyle(document.body).color.slice('rgb('.length))");
            Assert.AreEqual(scheme == "dark", red > 128);
        }

        await page.Keyboard.PressAsync("Escape");
        await page.WaitForSelectorAsync("#detail", new WaitForSelectorOptions { Hidden = true });
    }

    private static async Task UseAPhoneAsync(Chromium chromium)
    {
        IPage page = chromium.Page;
        await page.SetViewportAsync(new ViewPortOptions { Width = 390, Height = 800 });
        await page.ClickAsync("#as-map");
        await chromium.WaitForAsync("#layout-note", "16 m by 900 m");
        await page.ClickAsync("#alarms [data-address^=missing]");
        await chromium.WaitForAsync("#detail-summary", "No join request has come");
        BoundingBox detail = await (await page.QuerySelectorAsync("#detail")).BoundingBoxAsync();
        Assert.IsTrue(detail is { X: >= 0, Y: >= 0 } && detail.Y + detail.Height <= 801 && detail.Width <= 390);
        Assert.AreEqual(390, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));
    }

    // 250 motes in rows of 25, each linked to two in the row before. None may hide another.
    private static async Task ArrangeACrowdAsync(Chromium chromium)
    {
        double closest = await chromium.Page.EvaluateFunctionAsync<double>(
            """
            async () => {
                const { arrange, spread } = await import('/layout.js');
                const ids = [...Array(250).keys()];
                const edges = ids.slice(25).flatMap(id => [[id, id - 25], [id, id - (id % 25 ? 26 : 24)]]);
                const points = spread([...arrange(ids, edges, new Map()).values()], 1200, 800, 58);
                return Math.min(...points.flatMap((one, index) =>
                    points.slice(0, index).map(other => Math.hypot(one.x - other.x, one.y - other.y))));
            }
            """);
        Assert.IsGreaterThan(30, closest);
    }
}
