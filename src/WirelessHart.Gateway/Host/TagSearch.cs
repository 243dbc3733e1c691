using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Host;

/// <summary>Polls the mesh for a tag, with command 11 or 21 at the broadcast address (SPEC-085 11.2.3).</summary>
internal sealed class TagSearch(Scheduler clock, BroadcastPipe pipe)
{
    // A host stops waiting long before a deep mesh has answered, so the answer is kept for its next poll.
    private const long KeepTime = 30 * Time.Second;

    private readonly Dictionary<string, Search> _searches = [];

    /// <summary>
    /// Calls <paramref name="answer"/> if a device has the tag. As on a wire, nothing answers otherwise.
    /// </summary>
    public void Poll(int number, byte[] tag, Action<Reply> answer)
    {
        string name = $"{number} {Convert.ToHexString(tag)}";
        if (_searches.TryGetValue(name, out Search? known))
        {
            known.Waiter = answer;
            known.Tell();
            return;
        }

        var search = _searches[name] = new Search { Waiter = answer };
        pipe.Search([0, (byte)number, (byte)tag.Length, .. tag], (_, payload) =>
        {
            search.Reply = payload == null ? null : SubDevice.ReadReply(number, payload);
            search.Tell();
            clock.At(clock.Now + (payload == null ? 0 : KeepTime), () => _searches.Remove(name));
        });
    }

    private sealed class Search
    {
        public Action<Reply>? Waiter { get; set; }

        public Reply? Reply { get; set; }

        public void Tell()
        {
            if (Reply != null)
            {
                Waiter?.Invoke(Reply);
                Waiter = null;
            }
        }
    }
}
