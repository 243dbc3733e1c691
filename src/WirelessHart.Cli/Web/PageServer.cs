using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using WirelessHart.Gateway.Monitoring;

namespace WirelessHart.Cli.Web;

/// <summary>Serves the page's files, and snapshots that it has the gateway's thread take.</summary>
internal sealed class PageServer : IHttpApplication<HttpContext>, IDisposable
{
    private const string NetworkPath = "/api/network";
    private const string SheetPath = "/api/devices.csv";
    private const int MostConnections = 128;

    // The browser loads nothing from elsewhere, and turns no string into markup.
    private const string ContentPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; "
        + "frame-ancestors 'none'; require-trusted-types-for 'script'";

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private readonly NetworkWatch _watch;
    private readonly GatewayThread _thread;
    private readonly KestrelServer _server;

    /// <summary>Starts to listen. Port 0 lets the system choose.</summary>
    public PageServer(IPEndPoint wanted, NetworkWatch watch, Action<Action> post)
    {
        _watch = watch;
        _thread = new GatewayThread(post);

        // The first snapshot has its code compiled, which must not hold up a running network.
        NetworkSnapshot.Of(watch);

        // The bare server: a host would read settings from the environment, and take Ctrl+C for itself.
        var options = new KestrelServerOptions { AddServerHeader = false };
        options.Limits.MaxConcurrentConnections = MostConnections;
        options.Limits.MaxRequestBodySize = 0;
        ListenOptions? listener = null;
        options.Listen(wanted, made => listener = made);
        NullLoggerFactory silent = NullLoggerFactory.Instance;
        var sockets = new SocketTransportFactory(Options.Create(new SocketTransportOptions()), silent);
        _server = new KestrelServer(Options.Create(options), sockets, silent);
        _server.StartAsync(this, CancellationToken.None).GetAwaiter().GetResult();

        bool everywhere = wanted.Address.Equals(IPAddress.Any) || wanted.Address.Equals(IPAddress.IPv6Any);
        var reached = new IPEndPoint(everywhere ? IPAddress.Loopback : wanted.Address, listener!.IPEndPoint!.Port);
        Url = $"http://{reached}/";
    }

    public string Url { get; }

    /// <summary>
    /// Whether a Host header names this computer. A foreign name that resolves to it would let another site's
    /// script read the page (DNS rebinding). The port is not checked, since a tunnel changes it.
    /// </summary>
    public static bool IsOwnHost(string host, IPAddress reachedAt)
    {
        bool Is(string name) => host.Equals(name, StringComparison.OrdinalIgnoreCase);

        reachedAt = reachedAt.IsIPv4MappedToIPv6 ? reachedAt.MapToIPv4() : reachedAt;
        return IPAddress.TryParse(host, out IPAddress? address)
            ? IPAddress.IsLoopback(address) || address.GetAddressBytes().SequenceEqual(reachedAt.GetAddressBytes())
            : Is("localhost") || (!IPAddress.IsLoopback(reachedAt) && Is(Dns.GetHostName()));
    }

    public void Dispose()
    {
        _server.Dispose();
        _thread.Dispose();
    }

    HttpContext IHttpApplication<HttpContext>.CreateContext(IFeatureCollection features) =>
        new DefaultHttpContext(features);

    void IHttpApplication<HttpContext>.DisposeContext(HttpContext context, Exception? exception)
    {
    }

    async Task IHttpApplication<HttpContext>.ProcessRequestAsync(HttpContext context)
    {
        HttpResponse response = context.Response;
        (response.StatusCode, response.ContentType, byte[] body) = await AnswerAsync(context);
        response.ContentLength = body.Length;
        response.Headers.Allow = "GET, HEAD";
        response.Headers.CacheControl = "no-store";
        response.Headers.ContentSecurityPolicy = ContentPolicy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        await response.Body.WriteAsync(body, context.RequestAborted);
    }

    private static (int, string, byte[]) Refusal(int status, string text) =>
        (status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(text + "\n"));

    private async Task<(int Status, string Type, byte[] Body)> AnswerAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (!IsOwnHost(request.Host.Host, context.Connection.LocalIpAddress ?? IPAddress.Loopback))
        {
            return Refusal(StatusCodes.Status403Forbidden, "Ask for this page by the gateway's IP address.");
        }

        if (!HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method))
        {
            return Refusal(StatusCodes.Status405MethodNotAllowed, "This page is read-only.");
        }

        if (request.Path == NetworkPath || request.Path == SheetPath)
        {
            return await TakeSnapshotAsync(request.Query["device"], request.Path == SheetPath, context.RequestAborted);
        }

        return PageFiles.Find(request.Path.Value ?? "/") is var (type, content)
            ? (StatusCodes.Status200OK, type, content)
            : Refusal(StatusCodes.Status404NotFound, "There is no such file.");
    }

    private async Task<(int, string, byte[])> TakeSnapshotAsync(
        string? device, bool asSheet, CancellationToken cancellation)
    {
        long? selected = long.TryParse(device, NumberStyles.AllowHexSpecifier, null, out long address) ? address : null;
        if (device != null && selected == null)
        {
            return Refusal(StatusCodes.Status400BadRequest, "device needs a long address, as 16 hex digits.");
        }

        try
        {
            NetworkSnapshot snapshot = await _thread.AskAsync(() => NetworkSnapshot.Of(_watch, selected), cancellation);
            return asSheet
                ? (StatusCodes.Status200OK, "text/csv; charset=utf-8", DeviceSheet.Of(snapshot))
                : (StatusCodes.Status200OK, "application/json", JsonSerializer.SerializeToUtf8Bytes(snapshot, Json));
        }
        catch (TimeoutException)
        {
            return Refusal(StatusCodes.Status503ServiceUnavailable, "The gateway is too busy to answer.");
        }
    }
}
