using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// Commands 75 and 77: a host's request goes on the loop, and its outcome waits for the host to repeat the request.
/// </summary>
internal sealed class Relay(DeviceCore device, Roster roster) : LoopClient
{
    public const int Capacity = 2;
    public const int PollSubDevice = 75;
    public const int SendToSubDevice = 77;

    /// <summary>Where command 77's request has its frame, behind the card, the channel and the preambles.</summary>
    public const int FrameAt = 3;

    private const int NoSubDevice = 9;
    private const int ResponseTooLong = 23;
    private const int Free = -1;

    // How long a request may wait for the loop, and then its outcome for the host.
    private const long Patience = 30 * Time.Second;
    private const long KeepTime = 120 * Time.Second;

    /// <summary>The requests that went on the loop, and those that were answered (command 94).</summary>
    public int Forwarded;
    public int Answered;

    private readonly Entry[] _entries = [new(), new()];
    private Entry? _onLine;

    /// <summary>Where the data of the frame in a command 77 begin.</summary>
    public static int DataAt(CommandReader request) =>
        FrameAt + ((request.Byte(FrameAt) & WiredFrameReader.LongAddress) != 0 ? 8 : 4);

    public static long AddressIn(byte[] request, int at) => (request[at + FrameAt] & WiredFrameReader.LongAddress) != 0
        ? Bytes.Read(request, at + FrameAt + 1, 5) & 0x3FFFFFFFFF
        : LoopMaster.Short + (request[at + FrameAt + 1] & 0x3F);

    /// <summary>Takes a request that has been checked, and whose data end after <paramref name="length"/>.</summary>
    public int Handle(CommandReader request, int length, ByteWriter response)
    {
        bool polls = request.Number == PollSubDevice;
        int digest = device.Configuration.Crc.Compute(request.Buffer, request.Offset, length);
        Entry? room = null;
        foreach (Entry entry in _entries)
        {
            if (entry.Code != Free && entry.Master == device.Master && entry.Digest == digest && entry.Polls == polls)
            {
                return Collect(entry, response);
            }

            // An outcome that nobody fetches makes way for its master's next request.
            bool abandoned = entry.Master == device.Master && entry.Code != HartCode.DelayedResponseRunning;
            room = entry.Code == Free || (abandoned && room == null) ? entry : room;
        }

        if (room == null)
        {
            return HartCode.Busy;
        }

        room.Data.Clear().Copy(request.Buffer, request.Offset, length);
        room.Master = device.Master;
        room.Digest = digest;
        room.Polls = polls;
        room.Subject = polls
            ? LoopMaster.Short + request.Byte(2)
            : AddressIn(request.Buffer, request.Offset) + ((long)request.Byte(DataAt(request) - 2) << 48);
        room.Code = HartCode.DelayedResponseRunning;
        room.Until = device.Now + Patience;
        _onLine = _onLine == room ? null : _onLine;
        device.Stirred = true;
        return HartCode.DelayedResponseInitiated;
    }

    /// <summary>Forgets a master's requests (SPEC-151 7.74).</summary>
    public void Flush(int master)
    {
        foreach (Entry entry in _entries)
        {
            entry.Code = entry.Master == master ? Free : entry.Code;
        }
    }

    public long Poll(long now)
    {
        long deadline = DueAt = Time.Never;
        foreach (Entry entry in _entries)
        {
            if (now >= entry.Until)
            {
                Finish(entry, entry.Code == HartCode.DelayedResponseRunning ? HartCode.DelayedResponseDead : Free);
            }

            DueAt = entry.Code == HartCode.DelayedResponseRunning && entry != _onLine ? now : DueAt;
            deadline = Time.Earlier(deadline, entry.Code == Free ? Time.Never : entry.Until);
        }

        return deadline;
    }

    public override void Ask(LoopMaster master)
    {
        _onLine = null;
        foreach (Entry entry in _entries)
        {
            bool older = _onLine == null || entry.Until < _onLine.Until;
            _onLine = entry.Code == HartCode.DelayedResponseRunning && older ? entry : _onLine;
        }

        Forwarded++;
        byte[] request = _onLine!.Data.Buffer;
        long address = _onLine.Subject & 0xFFFFFFFFFFFF;
        if (_onLine.Polls)
        {
            master.Begin(address, 0, LoopMaster.MostPreambles);
            return;
        }

        int place = roster.Find(address), dataAt = FrameAt + (address >= LoopMaster.Short ? 4 : 8);
        int wanted = place == Roster.None ? 0 : roster.Preambles(place);
        master.Begin(address, request[dataAt - 2], request[2] > wanted ? request[2] : wanted)
            .Copy(request, dataAt, request[dataAt - 1]);
    }

    public override void OnDone(WiredFrameReader? response)
    {
        Entry? entry = _onLine;
        _onLine = null;
        Answered += response == null ? 0 : 1;
        if (entry is not { Code: HartCode.DelayedResponseRunning })
        {
            return;
        }

        // An earlier outcome of the same command is out of date. Fetched now, it would pass for a second write.
        foreach (Entry other in _entries)
        {
            other.Code = other.Subject == entry.Subject && other.Code != entry.Code ? Free : other.Code;
        }

        bool polls = entry.Polls;
        if (response == null || (polls && !HartCode.IsSuccessOrWarning(response.Frame[response.DataAt])))
        {
            Finish(entry, polls ? NoSubDevice : HartCode.DelayedResponseDead);
            return;
        }

        // Command 77 keeps its card and channel, and then has the whole frame.
        int from = polls ? response.DataAt + 2 : 0, count = response.DataAt + response.Count - from;
        entry.Data.Length = polls ? 0 : 2;
        Finish(entry, count > entry.Data.Room ? ResponseTooLong : HartCode.Success);
        entry.Data.Copy(response.Frame, from, (int)Time.Earlier(count, entry.Data.Room));
    }

    private int Collect(Entry entry, ByteWriter response)
    {
        int code = entry.Code == HartCode.Success && entry.Data.Length > device.ResponseRoom
            ? ResponseTooLong
            : entry.Code;
        entry.Code = code == HartCode.DelayedResponseRunning ? code : Free;
        return code == HartCode.Success ? response.Show(entry.Data.Buffer, 0, entry.Data.Length) : code;
    }

    private void Finish(Entry entry, int code)
    {
        entry.Code = code;
        entry.Until = code == Free ? Time.Never : device.Now + KeepTime;
    }

    private sealed class Entry
    {
        /// <summary>The request's data, and then the response's.</summary>
        public readonly ByteWriter Data = new(LoopMaster.MostData);

        public int Code = Free;
        public int Master;
        public int Digest;
        public bool Polls;

        /// <summary>The instrument's address, with the command's number in the top bits.</summary>
        public long Subject;
        public long Until = Time.Never;
    }
}
