using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Join requests that wait their turn. A proxy has one slow cell for all who join through it, so answering everyone at
/// once would fill its queue with repeats and stop the traffic that it relays.
/// </summary>
internal sealed class JoinQueue(Scheduler clock, DeviceDirectory directory, Backbone backbone, QualityForecast forecast)
{
    private const int PerMote = 2;
    private const int PerAccessPoint = 4;
    private const int InAllPerAccessPoint = 16;

    // A weak path costs its proxy many attempts, and while the mesh grows a better neighbour may join.
    private const long WeakPathWait = 150 * Time.Second;
    private const long GrowthPause = 15 * Time.Second;

    // A join that takes longer is held up by its own path, and leaves the proxy's cell free.
    private const long LongestTurn = 30 * Time.Second;

    // By then the device has asked again, or has given up.
    private const long LongestWait = 120 * Time.Second;

    private readonly List<(JoinRequest Request, long First, long Last)> _waiting = [];
    private long _grewAt = -GrowthPause;

    public IEnumerable<JoinRequest> Waiting => _waiting.Select(entry => entry.Request);

    public void Add(JoinRequest request)
    {
        long first = _waiting.Where(entry => entry.Request.LongAddress == request.LongAddress)
            .Select(entry => entry.First).FirstOrDefault(clock.Now);
        _waiting.RemoveAll(entry => entry.Request.LongAddress == request.LongAddress);
        _waiting.Add((request, first, clock.Now));
    }

    /// <summary>Takes the waiting request with the best path whose proxy has room, or returns null.</summary>
    public JoinRequest? Take()
    {
        _waiting.RemoveAll(entry => clock.Now > entry.Last + LongestWait);
        if (_waiting.Count == 0)
        {
            return null;
        }

        List<DeviceRecord> joining = [.. directory.Motes.Where(
            device => device.State == DeviceState.Joining && clock.Now < device.StateSince + LongestTurn)];
        if (joining.Count >= InAllPerAccessPoint * backbone.AccessPoints.Count)
        {
            return null;
        }

        foreach ((JoinRequest request, long first, long last) in
            _waiting.OrderByDescending(entry => Best(entry.Request)))
        {
            double best = Best(request);
            bool weak = best < PathRecord.Weak;

            // The request has just come through the first, which is worth more than a guess about another.
            request.Proxy = directory.ByNickname(
                request.Neighbors.Find(neighbor => Quality(request, neighbor) >= best / 2).Nickname);
            if (request.Proxy is { IsMember: true, IsSuspect: false } proxy
                && joining.Count(device => device.Proxy == proxy) < Places(proxy, weak)
                && (!weak || clock.Now >= Math.Min(_grewAt + GrowthPause, first + WeakPathWait)))
            {
                _grewAt = weak ? _grewAt : clock.Now;
                _waiting.Remove((request, first, last));
                return request;
            }
        }

        return null;
    }

    private static int Places(DeviceRecord proxy, bool weak) =>
        weak ? 1 : proxy.IsAccessPoint ? PerAccessPoint : PerMote;

    private double Best(JoinRequest request) => request.Neighbors.Max(neighbor => Quality(request, neighbor));

    private double Quality(JoinRequest request, (int Nickname, int Level) neighbor) =>
        directory.ByNickname(neighbor.Nickname) is not { IsMember: true, IsSuspect: false } proxy ? 0
        : directory.ByAddress(request.LongAddress)?.PathTo(proxy)?.Quality ?? forecast.Guess(neighbor.Level, false);
}
