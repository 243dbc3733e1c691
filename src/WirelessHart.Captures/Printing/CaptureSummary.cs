using WirelessHart.Captures.Decoding;
using static System.FormattableString;

namespace WirelessHart.Captures.Printing;

/// <summary>Counts a capture's frames, and follows each device that tries to join to see how far it gets.</summary>
/// <param name="only">The one device whose join is told, by its nickname or long address.</param>
internal sealed class CaptureSummary(Address? only = null)
{
    private readonly OrderedDictionary<Address, Join> _joins = [];
    private readonly Dictionary<Address, Join> _joinsByNickname = [];
    private long _authentic;
    private long _failed;

    private enum Progress
    {
        KeyUnknown,
        KeyWrong,
        Requested,
        Admitted,
        Answered,
        GatewaySession,
    }

    public long Frames { get; private set; }

    public void Add(Dissection frame, bool counted = true)
    {
        if (counted)
        {
            Frames++;
            _failed += frame.Failed ? 1 : 0;
            _authentic += frame is { Authentic: true, Failed: false } ? 1 : 0;
        }

        if (frame.Packet is { } packet)
        {
            Follow(packet);
        }
    }

    public IEnumerable<string> Lines()
    {
        long rest = Frames - _authentic - _failed;
        yield return Invariant($"{Frames} frames: {_authentic} authentic, {_failed} failed, {rest} not checked.");
        foreach ((Address device, Join join) in _joins.Where(IsWanted))
        {
            yield return $"{device} " + join.Progress switch
            {
                Progress.KeyUnknown => "asked to join. Give --join-key to follow it.",
                Progress.KeyWrong => "asked to join with another join key than the one given.",
                Progress.Requested => "asked to join, and no join response was captured.",
                Progress.Admitted => $"was offered nickname {join.Nickname}, and no answer was captured.",
                Progress.Answered => $"joined as {join.Nickname}, and has no session with the gateway yet.",
                _ => $"joined as {join.Nickname}, and has a session with the gateway.",
            };
        }
    }

    private bool IsWanted(KeyValuePair<Address, Join> join) =>
        only == null || only == join.Key || only == join.Value.Nickname;

    private void Follow(Packet packet)
    {
        if (packet is { Header.JoinKeyed: true, Source.IsLong: true })
        {
            // Copies of a request may still be on their way when the response is.
            if (_joins.GetValueOrDefault(packet.Source)?.Counter != packet.Header.Counter)
            {
                Progress progress = packet.Authentic switch
                {
                    null => Progress.KeyUnknown,
                    false => Progress.KeyWrong,
                    true => Progress.Requested,
                };
                _joins[packet.Source] = new Join(packet.Header.Counter) { Progress = progress };
            }
        }
        else if (packet is { Header.JoinKeyed: true, AssignedNickname: { } nickname })
        {
            _joins.TryAdd(packet.Destination, new Join(packet.Header.Counter));
            Join join = _joinsByNickname[nickname] = _joins[packet.Destination];
            join.Nickname = nickname;
            join.Reach(Progress.Admitted);
        }
        else if (packet.Authentic == true && _joinsByNickname.TryGetValue(packet.Source, out Join? join))
        {
            bool gateway = packet.Destination == Address.Gateway || packet.OpensGatewaySession;
            join.Reach(gateway ? Progress.GatewaySession : Progress.Answered);
        }
    }

    private sealed class Join(long counter)
    {
        public long Counter => counter;

        public Address Nickname { get; set; }

        public Progress Progress { get; set; }

        public void Reach(Progress progress) => Progress = progress > Progress ? progress : Progress;
    }
}
