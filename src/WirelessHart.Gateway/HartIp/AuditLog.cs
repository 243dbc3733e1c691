using System.Net;
using System.Net.Sockets;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.HartIp;

/// <summary>What became of a session, as its record in the audit log says.</summary>
[Flags]
internal enum SessionStatus
{
    None = 0,
    WritesOccurred = 0x01,
    BadInitialization = 0x02,
    Aborted = 0x04,
    TimedOut = 0x08,
    Insecure = 0x10,
}

/// <summary>
/// The latest sessions and refusals, oldest first, which message 5 reads. The layout is that of FieldComm Group's
/// hipserver and of CISA's parser.
/// </summary>
internal sealed class AuditLog(TimeProvider calendar, Func<int> changeCounter)
{
    public const int Capacity = 128;

    /// <summary>Anybody can be refused, so refusals get only a share, and cannot push all sessions out.</summary>
    public const int MostRefusals = 32;

    private const int HeaderLength = 22;
    private const int RecordLength = 58;
    private const int MostPerMessage =
        (HartIpMessage.MaxLength - HartIpMessage.HeaderLength - HeaderLength) / RecordLength;

    private const long StillOpen = -1;

    private readonly long _startedAt = calendar.GetUtcNow().ToUnixTimeSeconds();
    private readonly List<Entry> _entries = [];

    private long Now => calendar.GetUtcNow().ToUnixTimeSeconds();

    /// <summary>Starts a record, and returns what to call when the session ends.</summary>
    public Action<SessionStatus> Begin(IHartIpPeer peer, HostClient client)
    {
        var entry = new Entry(peer.Client, peer.Server.Port, client, Now, changeCounter())
        {
            Status = peer.Key == null ? SessionStatus.Insecure : SessionStatus.None,
        };
        if (_entries.Count == Capacity)
        {
            _entries.Remove(_entries.Find(old => old.EndedAt != StillOpen) ?? _entries[0]);
        }

        _entries.Add(entry);
        return how => (entry.Status, entry.EndedAt, entry.LastCounter) = (entry.Status | how, Now, changeCounter());
    }

    public void NoteRefusal(IHartIpPeer peer)
    {
        if (_entries.FindAll(entry => entry.Status.HasFlag(SessionStatus.BadInitialization))
            is { Count: >= MostRefusals } and [var oldest, ..])
        {
            _entries.Remove(oldest);
        }

        Begin(peer, HostClient.Nobody())(SessionStatus.BadInitialization);
    }

    /// <summary>
    /// Answers a request for so many records from an index on. Other than those asked for get status 8.
    /// </summary>
    public HartIpMessage Read(HartIpMessage request)
    {
        if (request.Body is not [byte start, byte wanted, ..])
        {
            return request.Answer(HartCode.TooFewDataBytes);
        }

        int first = Math.Clamp(_entries.Count - 1, 0, start);
        List<Entry> entries = [.. _entries.Skip(first).Take(Math.Min((int)wanted, MostPerMessage))];

        // The keys change only with a start, and there is no syslog server whose state could be told.
        ByteWriter body = new ByteWriter(HeaderLength + (entries.Count * RecordLength)).Byte(first).Byte(entries.Count)
            .Integer(_startedAt, 8).Integer(_startedAt, 8).UInt16(0).UInt16(RecordLength);
        entries.ForEach(entry => Write(entry, body));
        return request.Answer(
            (first, entries.Count) == (start, wanted) ? HartCode.Success : HartCode.SetToNearestValue, body.Buffer);
    }

    private void Write(Entry entry, ByteWriter body)
    {
        byte[] address = entry.Address.Address.GetAddressBytes();
        bool isV4 = entry.Address.AddressFamily == AddressFamily.InterNetwork;
        HostClient client = entry.Client;
        body.Copy(isV4 ? address : new byte[4]).Copy(isV4 ? new byte[16] : address).UInt16(entry.Address.Port)
            .UInt16(entry.ServerPort).Integer(entry.BeganAt, 8).Integer(entry.EndedAt, 8)
            .UInt16((int)(entry.Status | (client.HasWritten ? SessionStatus.WritesOccurred : 0)))
            .UInt16(entry.FirstCounter).UInt16(entry.LastCounter ?? changeCounter()).Int32(client.Bursts)
            .Int32(client.Received).Int32(client.Returned - client.Bursts);
    }

    private sealed class Entry(IPEndPoint address, int serverPort, HostClient client, long beganAt, int firstCounter)
    {
        public IPEndPoint Address => address;

        public int ServerPort => serverPort;

        public HostClient Client => client;

        public long BeganAt => beganAt;

        public int FirstCounter => firstCounter;

        public long EndedAt { get; set; } = StillOpen;

        public int? LastCounter { get; set; }

        public SessionStatus Status { get; set; }
    }
}
