using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>Fills a batch with a device's sessions and keys, once it has joined.</summary>
internal sealed class SessionWriter(
    DeviceRecord device, Batch batch, GatewayOptions options, Scheduler clock, PipeTable pipes,
    SecurityManager security, Admissions admissions)
{
    /// <summary>The lengths of the data of command 963, and of its response.</summary>
    public const int RequestLength = 29;
    public const int ResponseLength = 34;

    private const int DeleteLength = 4;

    private readonly InstalledState _installed = device.Installed;

    /// <summary>The data of command 963.</summary>
    public static ByteWriter Session(
        int peer, long uniqueId, byte[] key, SessionType type = SessionType.Unicast, long peerCounter = 0) =>
        Batch.Data().Byte((int)type).UInt16(peer).Integer(uniqueId, 5).Integer(peerCounter, 4).Copy(key).Byte(0);

    public void WriteUrgent()
    {
        // A device that holds the manager's broadcast session is told of a new network key in that.
        if (_installed.NetworkKeyGeneration != security.NetworkKeyGeneration
            && security.PendingKeyRequest is { } request
            && !pipes.Broadcasts(Nickname.Manager).Awaits(device)
            && batch.Add(CommandNumber.WriteNetworkKey, request, request.Length))
        {
            _installed.NetworkKeyGeneration = security.NetworkKeyGeneration;
        }

        if (pipes.Gateway(device) is { NeedsNewSession: true } pipe)
        {
            Replace(pipe);
        }
    }

    public void WriteTheRest()
    {
        if (_installed.GatewayRoute)
        {
            WriteBroadcastSession(pipes.Broadcasts(Nickname.Manager));
            WriteBroadcastSession(pipes.Broadcasts(Nickname.Gateway));
        }

        ChangeKey(pipes.Gateway(device)?.Session);
        ChangeKey(pipes.Manager(device)?.Session);
    }

    private static long UniqueIdOf(int peer) =>
        peer == Nickname.Manager ? Nickname.ManagerUniqueId : Nickname.GatewayUniqueId;

    // Only a session that was deleted starts its counters and sequence numbers again (SPEC-085 9.1.3.1).
    private bool Write(SessionType type, int peer, byte[] key, long counter, bool anew, Action<bool> done)
    {
        ByteWriter deletion = Batch.Data().Byte((int)type).UInt16(peer);
        ByteWriter session = Session(peer, UniqueIdOf(peer), key, type, counter);
        return (!anew || (batch.HasRoom(2, DeleteLength + RequestLength, DeleteLength + ResponseLength)
                && batch.Add(CommandNumber.DeleteSession, deletion, DeleteLength)))
            && batch.Add(
                CommandNumber.WriteSession, session, ResponseLength, (code, _) => done(code == HartCode.Success));
    }

    // SPEC-085 9.2.4.2: a session whose transport has failed is made anew, or else the device must rejoin.
    private void Replace(RequestPipe pipe)
    {
        byte[] key = options.NewKey();
        void OnAnswer(bool written)
        {
            if (written)
            {
                pipe.Resume();
            }
            else
            {
                admissions.Expel(device);
            }
        }

        if (Write(SessionType.Unicast, Nickname.Gateway, key, 0, anew: true, OnAnswer))
        {
            pipe.Replace(new PeerSession(options.Aes, Nickname.Gateway, key));
        }
    }

    private void WriteBroadcastSession(BroadcastPipe pipe)
    {
        byte[]? held = _installed.BroadcastKeys.GetValueOrDefault(pipe.Peer);
        byte[] key = pipe.Key;
        if (held != key && !pipe.Awaits(device))
        {
            // A device that has no room for it is still reached by itself, and is not asked again.
            Write(SessionType.Broadcast, pipe.Peer, key, pipe.Session.Counter, anew: held != null,
                _ => _installed.BroadcastKeys[pipe.Peer] = key);
        }
    }

    private void ChangeKey(PeerSession? session)
    {
        if (session is { IsDueForRenewal: true } && !batch.IsFull && options.NewKey() is var key
            && Write(SessionType.Unicast, session.Peer, key, 0, anew: false,
                written => session.FinishRenewal(written, clock.Now)))
        {
            session.BeginRenewal(key);
        }
    }
}
