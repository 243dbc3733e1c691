using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Printing;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Simulation.Replay;

/// <summary>How a replay ended. State and nickname are what the mote reports over its serial API.</summary>
internal sealed record ReplayResult(MoteState State, Address Nickname)
{
    /// <summary>This firmware's responses, in the order sent.</summary>
    public required IReadOnlyList<ReplayResponse> Responses { get; init; }

    /// <summary>The commands that the captured mote answered and this firmware did not.</summary>
    public required IReadOnlyList<int> Unanswered { get; init; }

    public required int PacketsRecorded { get; init; }

    public required int PacketsDelivered { get; init; }

    /// <summary>Why the firmware did worse than the captured mote, or null if it did not.</summary>
    public string? Failure =>
        Responses.FirstOrDefault(response => response.IsWorse) is { } worse
            ? $"The mote refused command {worse.Command} with code {worse.Code}, which the captured mote accepted."
        : Unanswered.Count > 0 ? $"The mote did not answer command {Unanswered[0]}, which the captured mote did."
        : State == MoteState.Operational ? null
        : PacketsDelivered < PacketsRecorded
            ? $"The mote is {State}: it took {PacketsDelivered} of the {PacketsRecorded} recorded packets."
        : $"The mote is {State} after the last recorded packet. The capture holds only part of a join.";
}

/// <summary>One command's response from this firmware, beside the captured mote's if that was recorded.</summary>
internal sealed record ReplayResponse(HartCommand Sent, HartCommand? Recorded)
{
    public int Command => Sent.Number;

    public int? Code => Sent.Code;

    /// <summary>Whether a standard command that the captured mote carried out was refused.</summary>
    public bool IsWorse => Recorded is { TookEffect: true } && !Sent.TookEffect && !CommandNames.IsVendors(Command);
}
