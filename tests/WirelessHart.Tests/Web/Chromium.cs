using System.Collections.Concurrent;
using PuppeteerSharp;
using WirelessHart.Cli.Web;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Web;

/// <summary>A page in a headless browser, which notes its errors and every request that it makes.</summary>
internal sealed class Chromium(IBrowser browser, IPage page) : IAsyncDisposable
{
    private const int PatienceMilliseconds = 120_000;

    private static readonly string[] Programs = ["chromium", "chromium-browser", "google-chrome"];

    private static readonly string[] Offline =
    [
        "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync",
        "--disable-component-update", "--no-proxy-server",
        "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
    ];

    public IPage Page => page;

    public ConcurrentQueue<string> Errors { get; } = [];

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Skips the test where there is no browser, or the build has no drawing libraries.</summary>
    public static async Task<Chromium> StartAsync()
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string? program = Environment.GetEnvironmentVariable("WHART_CHROMIUM")
            ?? Programs.SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
                .FirstOrDefault(File.Exists);
        if (program == null || !PageFiles.HasLibraries)
        {
            throw Missing.Because(program == null
                ? "Chromium is not on the PATH; WHART_CHROMIUM names another place. It is published at "
                    + "https://www.chromium.org, and in Debian's package chromium."
                : "This build lacks the web page's drawing libraries, which are published on npm. Run 'npm ci' in "
                    + "src/WirelessHart.Cli/Web, and build again.");
        }

        IBrowser browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = program,
            Args = Environment.IsPrivilegedProcess ? [.. Offline, "--no-sandbox"] : Offline,
            DefaultViewport = new ViewPortOptions { Width = 1440, Height = 1600 },
            Timeout = PatienceMilliseconds,
        });
        IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = PatienceMilliseconds;
        var chromium = new Chromium(browser, page);
        page.PageError += (_, error) => chromium.Errors.Enqueue(error.Message);
        page.Console += (_, logged) => chromium.Errors.Enqueue(logged.Message.Text);
        page.Request += (_, made) => chromium.Requests.Enqueue(made.Request.Url);
        return chromium;
    }

    public Task<string[]> TextsAsync(string selector) => page.EvaluateFunctionAsync<string[]>(
        "selector => [...document.querySelectorAll(selector)].map(element => element.innerText)", selector);

    public Task WaitForAsync(string selector, string text) => page.WaitForFunctionAsync(
        "(selector, text) => document.querySelector(selector)?.innerText.includes(text)",
        new WaitForFunctionOptions { PollingInterval = 100 }, selector, text);

    /// <summary>How many colours the canvases under a selector hold.</summary>
    public Task<int> ColoursAsync(string selector) => page.EvaluateFunctionAsync<int>(
        """
        selector => new Set([...document.querySelectorAll(selector)].flatMap(canvas => [...new Set(new Uint32Array(
            canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer))])).size
        """,
        selector);

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
