using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Transport;

/// <summary>
/// The requests of the manager or the gateway to all devices at once, in their broadcast session (SPEC-085 9.2.3).
/// </summary>
internal sealed class BroadcastPipe(
    int peer, PacketSender sender, GatewayOptions options, Scheduler clock, DeviceDirectory directory, PipeTable pipes,
    WakeQueue wakeQueue)
{
    private const int Repeats = 5;
    private const int MostSearches = 4;

    // Devices spread their answers over a minute (SPEC-085 9.3.3.2).
    private const long FirstWait = 80 * Time.Second;
    private const long LaterWait = 20 * Time.Second;
    private const long LongestSearch = 60 * Time.Second;

    private readonly Queue<(byte[] Commands, Action<DeviceRecord, byte[]?> Done)> _requests = new();
    private readonly List<DeviceRecord> _awaited = [];
    private readonly Dictionary<int, Action<DeviceRecord?, byte[]?>> _searches = [];
    private (byte[] Key, PeerSession Session)? _current;
    private byte[] _tpdu = [];
    private int _sequence;
    private int _searchSequence;

    public int Peer => peer;

    /// <summary>The key that all devices share.</summary>
    public byte[] Key => Current.Key;

    public PeerSession Session => Current.Session;

    private (byte[] Key, PeerSession Session) Current => _current ??= Make();

    /// <summary>Starts a session under a new key, which each device is then given by itself.</summary>
    public void Renew()
    {
        _current = null;
        directory.Motes.ToList().ForEach(wakeQueue.Wake);
    }

    /// <summary>Whether a request is under way, and a device has yet to answer it.</summary>
    public bool Awaits(DeviceRecord device) => _awaited.Contains(device);

    /// <summary>
    /// Sends acknowledged requests to every device that holds the session. The callback gets each one's status bytes
    /// and responses, or null. Those that do not answer are asked again by themselves.
    /// </summary>
    public void Send(byte[] commands, Action<DeviceRecord, byte[]?> done)
    {
        _requests.Enqueue((commands, done));
        if (_requests.Count == 1)
        {
            SendNext();
        }
    }

    /// <summary>
    /// Sends a request that only the device that it names answers, such as command 21 (SPEC-085 11.2.3). The callback
    /// gets that device and its answer, or nulls.
    /// </summary>
    public void Search(byte[] commands, Action<DeviceRecord?, byte[]?> done)
    {
        if (_searches.Count == MostSearches)
        {
            done(null, null);
            return;
        }

        int sequence = _searchSequence = (_searchSequence + 1) & Tpdu.SequenceMask;
        _searches[sequence] = done;
        sender.Broadcast(Session, [(byte)(Tpdu.Broadcast | sequence), 0, 0, .. commands]);
        clock.At(clock.Now + LongestSearch, () =>
        {
            if (_searches.GetValueOrDefault(sequence) == done && _searches.Remove(sequence))
            {
                done(null, null);
            }
        });
    }

    /// <summary>Stops waiting for a device that has been dropped.</summary>
    public void Forget(DeviceRecord device)
    {
        if (Awaits(device))
        {
            Finish(device, null);
        }
    }

    /// <summary>Takes the TPDU of a response with the broadcast bit. Returns false if it answers no request.</summary>
    public bool OnResponse(DeviceRecord device, ReadOnlySpan<byte> tpdu)
    {
        int sequence = tpdu[0] & Tpdu.SequenceMask;
        if ((tpdu[0] & Tpdu.Acknowledged) == 0)
        {
            bool isOpen = _searches.Remove(sequence, out var found);
            found?.Invoke(device, tpdu[1..].ToArray());
            return isOpen;
        }

        if (sequence == _sequence && Awaits(device))
        {
            Finish(device, tpdu[1..].ToArray());
        }

        return true;
    }

    private (byte[], PeerSession) Make()
    {
        byte[] key = options.NewKey();
        return (key, new PeerSession(options.Aes, peer, key));
    }

    private void SendNext()
    {
        while (_awaited.Count == 0 && _requests.TryPeek(out var request))
        {
            _awaited.AddRange(directory.Motes.Where(
                device => device.Installed.BroadcastKeys.GetValueOrDefault(peer) == Key));
            if (_awaited.Count == 0)
            {
                _requests.Dequeue();
                continue;
            }

            _sequence = (_sequence + 1) & Tpdu.SequenceMask;
            byte[] tpdu = _tpdu = [(byte)(Tpdu.Acknowledged | Tpdu.Broadcast | _sequence), 0, 0, .. request.Commands];
            sender.Broadcast(Session, tpdu);
            clock.At(clock.Now + FirstWait, () => Repeat(tpdu, Repeats));
        }
    }

    // The broadcast bit chooses the device's pipe, in whichever session the request comes (SPEC-085 9.2.4.4).
    private void Repeat(byte[] tpdu, int repeatsLeft)
    {
        foreach (DeviceRecord device in _awaited.FindAll(_ => tpdu == _tpdu))
        {
            if (repeatsLeft > 0 && pipes.Find(device, peer) is { } pipe)
            {
                sender.Send(device, pipe.Session, tpdu);
            }
            else
            {
                // It would take the next request to be out of sequence, so its session is written anew.
                device.Installed.BroadcastKeys[peer] = [];
                Finish(device, null);
            }
        }

        if (tpdu == _tpdu && _awaited.Count > 0)
        {
            clock.At(clock.Now + LaterWait, () => Repeat(tpdu, repeatsLeft - 1));
        }
    }

    private void Finish(DeviceRecord device, byte[]? payload)
    {
        _awaited.Remove(device);
        bool isLast = _awaited.Count == 0;
        _requests.Peek().Done(device, payload);
        wakeQueue.Wake(device);
        if (isLast)
        {
            _requests.Dequeue();
            SendNext();
        }
    }
}
